// Writes the manual as it is installed: without what is there for the tests, and with the API reference.
// Usage: install-docs.js DIRECTORY. It needs the declarations that 'npm run build' writes.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { apiReference } from './generate/api-reference.js';
import { packagesIn, root } from './workspace.js';

const destination = resolve(process.argv[2]);
const pagesIn = (folder) => readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.md'));
const pages = new Map([
  ...['README.md', ...pagesIn(join(root, 'docs')).map((name) => join('docs', name))].map((path) => [
    path,
    readFileSync(join(root, path), 'utf8'),
  ]),
  ...apiReference(packagesIn('packages')).map(([name, text]) => [join('docs/api', name), text]),
]);

/** A link to a file that is not installed becomes plain text. */
function relink(page, label, address) {
  if (/^(\w+:|#)/.test(address)) return `[${label}](${address})`;
  const [path, fragment = ''] = address.split(/(?=#)/);
  const target = join(dirname(page), path).replace(/^packages\/(.*)\/api-report\.md$/, 'docs/api/$1.md');
  if (pages.has(target) || (/^(docs|examples)\//.test(target) && existsSync(join(root, target)))) {
    return `[${label}](${relative(dirname(page), target)}${fragment})`;
  }
  if (!existsSync(join(root, target))) throw new Error(`${page} links to ${address}, which does not exist`);
  return label;
}

/** Code stays as it is. A comment goes with its line, but one that names the file in the next block is of use. */
function installed(page, text) {
  const parts = /^```[^]*?^```|^<!--([^]*?)-->\n?|`[^`\n]*`|\[([^\]\n]+)\]\(([^)\s]+)\)/gm;
  return text.replace(parts, (whole, comment, label, address) => {
    if (comment !== undefined) return comment.startsWith(' file: ') ? `In \`${comment.slice(7).trim()}\`:\n\n` : '';
    return address === undefined ? whole : relink(page, label, address);
  });
}

if (destination !== root) {
  const filter = (path) => !path.endsWith('/node_modules');
  for (const name of ['docs', 'examples'])
    cpSync(join(root, name), join(destination, name), { recursive: true, filter });
}
for (const [page, text] of pages) {
  mkdirSync(dirname(join(destination, page)), { recursive: true });
  writeFileSync(join(destination, page), installed(page, text));
}
