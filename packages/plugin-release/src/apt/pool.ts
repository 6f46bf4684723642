import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { GbpError, type Context } from '@gbp-ts/core';
import { parseFirstParagraph, type Paragraph } from '@gbp-ts/core/control';
import { poolOf, type AptRepository } from './repository.ts';

export interface PoolFile {
  /** From the repository's folder. */
  readonly name: string;
  readonly path: string;
}

function badPackage(path: string, problem: string): GbpError {
  return new GbpError('bad-apt-package', `${path} cannot go into an apt repository: ${problem}`, 'Build it again.');
}

/** The fields become a path, so none may hold a slash. */
function nameFrom(paragraph: Paragraph, field: string, path: string): string {
  const [value = ''] = paragraph.require(field).replace(/^\d+:/, '').split(' ');
  if (!/^\w[\w.+~:-]*$/.test(value)) throw badPackage(path, `its ${field} is ${JSON.stringify(value)}`);
  return value;
}

async function binaryFile(context: Context<unknown>, path: string): Promise<PoolFile> {
  const { exitCode, stdout, stderr } = await context.run('dpkg-deb', ['--field', path], { check: false });
  if (exitCode !== 0) throw badPackage(path, stderr.trim());
  const control = parseFirstParagraph(stdout, path);
  const name = ['Package', 'Version', 'Architecture'].map((field) => nameFrom(control, field, path)).join('_');
  return { name: join(nameFrom(control, control.get('Source') ? 'Source' : 'Package', path), `${name}.deb`), path };
}

function sourceFiles(path: string): PoolFile[] {
  const dsc = parseFirstParagraph(readFileSync(path), path);
  const [source, version] = [nameFrom(dsc, 'Source', path), nameFrom(dsc, 'Version', path)];
  const parts = dsc.lines('Files').map((line) => {
    const name = basename(line.split(/\s+/).at(-1) ?? '');
    if (!existsSync(join(dirname(path), name))) throw badPackage(path, `${name} is not beside it`);
    return { name: join(source, name), path: join(dirname(path), name) };
  });
  return [...parts, { name: join(source, `${source}_${version}.dsc`), path }];
}

/** Where packages go. The names come from their fields, so two builds of one version always meet. */
export async function poolFiles(
  context: Context<unknown>,
  repository: AptRepository,
  paths: readonly string[],
): Promise<PoolFile[]> {
  const files: PoolFile[] = [];
  for (const path of paths) {
    if (/\.d?deb$/.test(path)) files.push(await binaryFile(context, path));
    else if (path.endsWith('.dsc')) files.push(...sourceFiles(path));
  }
  return files.map(({ name, path }) => ({ name: join(poolOf(repository), repository.component, name), path }));
}
