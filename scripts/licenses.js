import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readPackage, root } from './workspace.js';

function noticeOf(directory) {
  const { name, version, license } = readPackage(directory).manifest;
  const files = readdirSync(directory).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
  return [`${name} ${version} (${license})`, ...files.map((file) => readFileSync(join(directory, file), 'utf8'))];
}

/** Puts our licence, and those of the libraries that were bundled, beside the bundle. */
export const licenses = {
  name: 'licenses',
  generateBundle(_options, bundle) {
    const modules = Object.values(bundle).flatMap((chunk) => chunk.moduleIds ?? []);
    const libraries = modules.flatMap((id) => /^\/.*\/node_modules\/(@[^/]+\/)?[^/]+/.exec(id)?.[0] ?? []);
    const notices = [root, ...new Set(libraries.sort())].map((directory) => noticeOf(directory).join('\n\n'));
    this.emitFile({ type: 'asset', fileName: 'LICENSES.txt', source: notices.join(`\n${'-'.repeat(80)}\n`) });
  },
};
