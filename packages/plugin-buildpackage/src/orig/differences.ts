import { basename, join } from 'node:path';
import { listSome, splitNul, type TreeEntry } from '@gbp-ts/core';
import { submoduleMode } from '../archive/submodules.ts';
import { withoutUserAttributes } from '../archive/user-attributes.ts';
import { flag } from '../wording.ts';
import type { OrigContext, UpstreamTree } from './types.ts';

/** The attributes that make `git archive` depart from the tree, and what a file must hold to be affected. */
const causes = [
  { attribute: 'export-ignore', value: 'set', trigger: undefined, effect: 'leaves out' },
  { attribute: 'export-subst', value: 'set', trigger: '$Format:', effect: 'changes' },
  { attribute: 'ident', value: 'set', trigger: '$Id$', effect: 'changes' },
  { attribute: 'eol', value: 'crlf', trigger: '\n', effect: 'changes' },
];

async function mentionsCause({ repository }: OrigContext, files: readonly TreeEntry[]): Promise<boolean> {
  const attributeFiles = files.filter(({ path }) => basename(String(path)) === '.gitattributes');
  const objects = await Promise.all(attributeFiles.map(({ id }) => repository.readObject(id)));
  return objects.some((object) => /export-|ident|eol=crlf/.test(String(object?.content)));
}

/** Paths are in Latin-1, which keeps their bytes. A directory's ends in a slash. */
function withDirectories(paths: readonly string[]): Set<string> {
  return new Set(
    paths.flatMap((path) => [...[...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index + 1)), path]),
  );
}

async function attributeWarnings(context: OrigContext, id: string, files: readonly TreeEntry[]): Promise<string[]> {
  const { repository, effects } = context;
  const env = { GIT_INDEX_FILE: join(effects.temporaryDirectory(), 'index') };
  const blobs = new Map(files.map((file) => [file.path.toString('latin1'), file.id]));
  await repository.git(['read-tree', id], { env });
  const { stdout } = await repository.git(
    [
      ...withoutUserAttributes(context),
      'check-attr',
      '--cached',
      '--stdin',
      '-z',
      ...causes.map(({ attribute }) => attribute),
    ],
    { env, input: Buffer.from([...withDirectories([...blobs.keys()])].join('\0'), 'latin1') },
  );
  const answers = splitNul(stdout);
  const warnings: string[] = [];
  for (const [position, { attribute, value, trigger, effect }] of causes.entries()) {
    const affected: Buffer[] = [];
    // Each answer is a path, an attribute and its value.
    for (let index = 3 * position, path; (path = answers[index]); index += 3 * causes.length) {
      if (String(answers[index + 2]) !== value) continue;
      const blob = blobs.get(path.toString('latin1'));
      if (!trigger || (blob && (await repository.readObject(blob))?.content.includes(trigger))) affected.push(path);
    }
    if (affected.length > 0) warnings.push(`'${attribute}' in .gitattributes ${effect} ${listSome(affected, 5)}`);
  }
  return warnings;
}

/** Says why a tarball made from these sources will not hold just their files, which dpkg-source may then reject. */
export async function differenceWarnings(context: OrigContext, upstream: UpstreamTree): Promise<string[]> {
  const files = (await context.repository.listTree(upstream.id)).filter(
    ({ path }) => !upstream.omitted.some((name) => String(path).startsWith(`${name}/`)),
  );
  const submodules = context.options.submodules ? [] : files.filter(({ mode }) => mode === submoduleMode);
  const byAttributes = (await mentionsCause(context, files))
    ? await attributeWarnings(context, upstream.id, files)
    : [];
  const again = flag(context, 'force-create');
  const reasons = byAttributes.map(
    (cause) => `${cause}. To stop that, run 'gbp setup-gitattributes' and pass ${again}`,
  );
  if (submodules.length > 0) {
    const names = listSome(submodules.map(({ path }) => path));
    reasons.push(`it lacks the submodules ${names}. To include them, pass ${flag(context, 'submodules')} and ${again}`);
  }
  return reasons.map((reason) => `The orig differs from '${upstream.label}': ${reason}`);
}
