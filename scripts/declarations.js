// Writes each package's type declarations into its dist/types.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import ts from 'typescript';
import { packagesIn, root } from './workspace.js';

const packages = packagesIn('packages');
const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile);
const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root);
const entries = packages.flatMap(({ directory, manifest }) =>
  Object.values(manifest.exports).flatMap((target) => (target.types ? join(directory, target['@gbp-ts/source']) : [])),
);
const emitting = { noEmit: false, noCheck: true, declaration: true, emitDeclarationOnly: true };
const program = ts.createProgram(entries, { ...options, ...emitting });

// Only what an entry point leads to is written, which is a small part of the sources.
const pending = new Set(entries);
for (const { directory } of packages) rmSync(join(directory, 'dist/types'), { recursive: true, force: true });
for (const source of pending) {
  const { directory } = packages.find((owner) => source.startsWith(join(owner.directory, 'src/')));
  const path = join(directory, 'dist/types', relative(join(directory, 'src'), source)).replace(/\.ts$/, '.d.ts');
  const { diagnostics } = program.emit(program.getSourceFile(source), (_name, text) => {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
    for (const { fileName } of ts.preProcessFile(text).importedFiles) {
      if (fileName.startsWith('.')) pending.add(join(dirname(source), fileName.replace(/\.js$/, '.ts')));
    }
  });
  if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)));
}
