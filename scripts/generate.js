// Rewrites every generated file from the build. With --check, it fails instead if one is out of date.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { createPatch } from 'diff';
import { apiReports } from './generate/api-reports.js';
import { copyrightFile } from './generate/copyright.js';
import { errorReference } from './generate/error-codes.js';
import { packagesIn, root } from './workspace.js';

const packages = packagesIn('packages');
const env = { ...process.env, GBP_CONF_FILES: '/dev/null' };
const options = execFileSync(join(root, 'packages/cli/bin/gbp.cjs'), ['man', '--markdown'], { env, encoding: 'utf8' });
const files = [
  [join(root, 'docs/options.md'), options],
  [join(root, 'docs/errors.md'), errorReference(packages)],
  [join(root, 'debian/copyright'), copyrightFile(packages)],
  ...apiReports(packages),
];

for (const [path, content] of files) {
  const old = existsSync(path) ? readFileSync(path, 'utf8') : '';
  if (old === content) continue;
  if (process.argv.includes('--check')) {
    console.error(`${createPatch(relative(root, path), old, content)}If this is meant, run 'npm run generate'.`);
    process.exitCode = 1;
  } else {
    writeFileSync(path, content);
  }
}
