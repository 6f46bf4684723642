import { createHash } from 'node:crypto';
import { copyFileSync, existsSync, mkdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { isDirectory, namesIn, type Context } from '@gbp-ts/core';
import { signDetached, signInline } from '@gbp-ts/core/signing';
import { signingRequest } from '../published/keys.ts';
import { distsOf, poolOf, type AptRepository } from './repository.ts';

/** Each index's content, by its path from `dists/SUITE`. */
type Indices = ReadonlyMap<string, Buffer>;

/** How long a client may still ask for an index that an older `InRelease` named. */
const oldIndexLife = 24 * 3600 * 1000;

const settings = (values: Readonly<Record<string, string>>): string[] =>
  Object.entries(values).flatMap(([name, value]) => ['-o', `APT::FTPArchive::${name}=${value}`]);
const architectureOf = (stanza: string): string => /^Architecture: *([\w-]+)/im.exec(stanza)?.[1] ?? 'all';

/** The stanzas of a component's packages, in Latin-1, which keeps their bytes. */
async function scan(context: Context<unknown>, repository: AptRepository, component: string): Promise<string[][]> {
  const { effects, run } = context;
  const { folder, suite } = repository;
  // The cache spares reading the whole pool. A copy is used, since a kill would leave it damaged.
  const cache = join(folder, '.releases', `apt-${suite}-${component}.db`);
  const copy = join(effects.temporaryDirectory(folder), 'cache.db');
  if (existsSync(cache)) copyFileSync(cache, copy);
  const pool = join(poolOf(repository), component);
  const binaries = ['--db', copy, ...settings({ AlwaysStat: 'true' }), 'packages', pool];
  const lists: string[][] = [];
  for (const args of [binaries, ['sources', pool]]) {
    const { stdout } = await run('apt-ftparchive', args, { cwd: folder });
    lists.push(stdout.toString('latin1').split('\n\n').filter(Boolean).sort());
  }
  await effects.move(copy, cache);
  await effects.remove(dirname(copy));
  return lists;
}

async function listPool(context: Context<unknown>, repository: AptRepository): Promise<[Indices, string[]]> {
  const pool = join(repository.folder, poolOf(repository));
  const components = namesIn(pool).filter((name) => /^\w/.test(name) && isDirectory(join(pool, name)));
  const scanned = new Map<string, string[][]>();
  for (const component of components) scanned.set(component, await scan(context, repository, component));
  const ours = (await context.run('dpkg', ['--print-architecture'])).text;
  const found = [...scanned.values()].flatMap(([binaries = []]) => binaries.map(architectureOf));
  const architectures = [...new Set(['all', ours, ...found])].sort();

  const indices = new Map<string, Buffer>();
  const add = (path: string, stanzas: readonly string[]): void => {
    const text = Buffer.from(stanzas.map((stanza) => `${stanza}\n\n`).join(''), 'latin1');
    indices.set(path, text).set(`${path}.gz`, gzipSync(text));
  };
  for (const [component, [binaries = [], sources = []]] of scanned) {
    add(`${component}/source/Sources`, sources);
    for (const name of architectures) {
      const fitting = binaries.filter((stanza) => ['all', name].includes(architectureOf(stanza)));
      add(`${component}/binary-${name}/Packages`, fitting);
    }
  }
  const fields = { Components: components.join(' '), Architectures: architectures.join(' ') };
  const all = { ...fields, Suite: repository.suite, Codename: repository.suite, 'Acquire-By-Hash': 'yes' };
  return [indices, settings(Object.fromEntries(Object.entries(all).map(([key, value]) => [`Release::${key}`, value])))];
}

/** `Release` and its signatures, by name. An unsigned repository must lose the signatures that it had. */
async function releaseFiles(
  context: Context<unknown>,
  { signing }: AptRepository,
  indices: Indices,
  fields: readonly string[],
): Promise<[string, Buffer | undefined][]> {
  const cwd = context.effects.temporaryDirectory();
  for (const [path, content] of indices) {
    mkdirSync(dirname(join(cwd, path)), { recursive: true });
    writeFileSync(join(cwd, path), content);
  }
  const sha256Alone = settings({ MD5: 'false', SHA1: 'false', SHA512: 'false' });
  const { stdout } = await context.run('apt-ftparchive', [...fields, ...sha256Alone, 'release', '.'], { cwd });
  writeFileSync(join(cwd, 'Release'), stdout);
  const request = signing && signingRequest(context, signing, join(cwd, 'Release'));
  return [
    ['Release', stdout],
    ['Release.gpg', request && (await signDetached(context, request))],
    ['InRelease', request && (await signInline(context, request))],
  ];
}

/** Clients fetch an index by its sum, so the rename of `InRelease` takes them from one whole state to the next. */
export async function writeIndices(context: Context<unknown>, repository: AptRepository): Promise<void> {
  const { effects } = context;
  const dists = distsOf(repository);
  const [indices, fields] = await listPool(context, repository);
  const release = await releaseFiles(context, repository, indices, fields);
  const byHash = (path: string): string => join(dists, dirname(path), 'by-hash/SHA256');
  const outdated = [...new Set([...indices.keys()].map(byHash))].flatMap((folder) => {
    const files = namesIn(folder).map((name) => ({
      path: join(folder, name),
      time: statSync(join(folder, name)).mtimeMs,
    }));
    const newest = Math.max(...files.map(({ time }) => time));
    return files.filter(({ time }) => time < newest - oldIndexLife);
  });
  for (const { path } of outdated) await effects.remove(path);

  for (const [path, content] of indices)
    await effects.writeFile(join(byHash(path), createHash('sha256').update(content).digest('hex')), content);
  for (const [name, content] of [...release, ...indices])
    await (content ? effects.writeFile(join(dists, name), content) : effects.remove(join(dists, name)));
}
