import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readPackage, root } from './workspace.js';

/** A package's name, version and licence, and the text of its licence files. */
export function describeLibrary(directory) {
  const { name, version, license, licenses, author } = readPackage(directory).manifest;
  const files = readdirSync(directory).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
  const texts = files.map((file) => readFileSync(join(directory, file), 'utf8'));
  const stated = license?.type ?? license ?? licenses?.[0]?.type;
  if (!stated) throw new Error(`${name} states no licence, so it cannot be bundled`);
  return { name, version, license: stated, author: author?.name ?? author, texts };
}

function componentOf({ name, version, license }) {
  const purl = `pkg:npm/${name.replace('@', '%40')}@${version}`;
  return { type: 'library', name, version, purl, licenses: [{ expression: license }] };
}

const noticeOf = ({ name, version, license, texts }) => [`${name} ${version} (${license})`, ...texts].join('\n\n');

/** The list of bundled libraries, in CycloneDX's format, which audit tools read. */
export const listName = 'bundled.cdx.json';

/** Puts that list beside a package's bundle, and the notices of the libraries with our own. */
export const licenses = (directory) => ({
  name: 'licenses',
  generateBundle(_options, bundle) {
    const modules = Object.values(bundle).flatMap((chunk) => chunk.moduleIds ?? []);
    const directories = modules.flatMap((id) => /^\/.*\/node_modules\/(@[^/]+\/)?[^/]+/.exec(id)?.[0] ?? []);
    const libraries = [...new Set(directories.sort())].map(describeLibrary);
    const notices = [describeLibrary(root), ...libraries].map(noticeOf);
    const list = {
      bomFormat: 'CycloneDX',
      specVersion: '1.5',
      metadata: { component: componentOf(describeLibrary(directory)) },
      components: [...new Map(libraries.map(componentOf).map((component) => [component.purl, component])).values()],
    };
    this.emitFile({ type: 'asset', fileName: 'LICENSES.txt', source: notices.join(`\n${'-'.repeat(80)}\n`) });
    this.emitFile({ type: 'asset', fileName: listName, source: `${JSON.stringify(list, null, 2)}\n` });
  },
});
