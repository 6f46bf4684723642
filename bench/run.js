// Usage: npm run bench [-- FILES [ROWS]]. The two patterns choose among the files in rows/, and among their rows.
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { printHeader } from './measure.js';

const pattern = new RegExp(process.argv[2] ?? '');
const rows = join(import.meta.dirname, 'rows');

console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}\n`);
printHeader();
for (const file of readdirSync(rows).filter((name) => pattern.test(name))) {
  await (await import(join(rows, file))).default();
}
