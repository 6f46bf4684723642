// Fails if source files import each other in a circle. Imports of types and lazy ones count too.
import { readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import ts from 'typescript';
import { packagesIn, root, sourcesOf } from './workspace.js';

function importsOf(path) {
  const { importedFiles } = ts.preProcessFile(readFileSync(path, 'utf8'));
  return importedFiles.flatMap(({ fileName }) => (/^\..*\.ts$/.test(fileName) ? join(dirname(path), fileName) : []));
}

const finished = new Set();

/** The circles that close below `path`, which the files in `trail` have led to. */
function circlesFrom(path, trail) {
  if (trail.includes(path)) return [[...trail.slice(trail.indexOf(path)), path]];
  if (finished.has(path)) return [];
  const circles = [...new Set(importsOf(path))].flatMap((next) => circlesFrom(next, [...trail, path]));
  finished.add(path);
  return circles;
}

const circles = packagesIn('packages')
  .flatMap(sourcesOf)
  .flatMap((path) => circlesFrom(path, []));
for (const circle of circles) {
  console.error(`Import circle: ${circle.map((path) => relative(root, path)).join('\n  → ')}`);
}
process.exitCode = circles.length > 0 ? 1 : 0;
