import { dirname, join } from 'node:path';
import { findProgram, GbpError, missingProgram } from '@gbp-ts/core';
import { findPristineBranch, listStoredTarballs, type StoredTarball } from '@gbp-ts/core/pristine-tar';
import { origName, type Compression, type Orig } from '@gbp-ts/core/tarball';
import { gather } from '../checks/gather.ts';
import type { SourcePackage } from '../source.ts';
import { flag, shown } from '../wording.ts';
import { chooseCompression, storedCompressions } from './compression.ts';
import { hasContent, inspectOrig } from './inspect.ts';
import type { OrigContext, OrigPlaces, OrigPlan, OrigSource, OrigStep } from './types.ts';
import { findUpstreamTree } from './upstream-tree.ts';

/** Set neither way, the option means "if the tarball is there", unless the command line asks for other sources. */
function mayUsePristineTar(context: OrigContext): boolean {
  if (context.origin('pristine-tar') !== 'default') return context.options['pristine-tar'];
  return context.origin('upstream-tree') !== 'command-line' || /^tag$/i.test(context.options['upstream-tree']);
}

function checkCompressor({ options, env }: OrigContext, compression: Compression): void {
  const program = compression === 'lzma' ? 'xz' : compression;
  if (!findProgram(program, env)) throw missingProgram(program);
  const [level, least] = [options['compression-level'] ?? 9, program === 'xz' ? 0 : 1];
  if (level >= least && level <= 9) return;
  throw new GbpError('bad-compression-level', `${compression} has no level ${level}`, `Give one from ${least} to 9.`);
}

function requireSignature(context: OrigContext, { name, hasSignature }: StoredTarball): void {
  if (hasSignature || !context.options['pristine-tar'] || context.options['upstream-signatures'] !== 'on') return;
  throw new GbpError(
    'signature-not-stored',
    `The pristine-tar branch has no signature for ${name}`,
    `Store it with 'gbp pristine-tar commit', or pass ${flag(context, 'upstream-signatures')}=auto.`,
  );
}

async function requireStored(context: OrigContext, orig: Orig, all: readonly StoredTarball[]): Promise<void> {
  const name = origName(orig);
  const stored = all.find((tarball) => tarball.name === name);
  if (stored || context.options['pristine-tar-commit']) return;
  const hasBranch = await findPristineBranch(context.repository);
  const hasRemote = (await context.repository.refs('refs/remotes')).length > 0;
  const others = storedCompressions(all, orig).map((compression) => origName({ ...orig, compression }));
  throw new GbpError(
    'orig-not-stored',
    hasBranch
      ? `The pristine-tar branch lacks ${name}${others.length > 0 ? `, though it has ${others.join(', ')}` : ''}`
      : `${name} is to come from the pristine-tar branch, and there is no such branch`,
    `${hasRemote ? 'Fetch that branch, or store' : 'Store'} the tarball with 'gbp pristine-tar commit'.\n` +
      `To make a new tarball, pass ${flag(context, 'no-pristine-tar')} or ${flag(context, 'pristine-tar-commit')}.`,
  );
}

async function planStep(
  context: OrigContext,
  orig: Orig,
  { kept, output, isAside = false }: OrigPlaces,
  all: readonly StoredTarball[],
): Promise<OrigStep> {
  const { options } = context;
  const name = origName(orig);
  const stored = all.find((tarball) => tarball.name === name);
  const wanted = mayUsePristineTar(context) ? stored : undefined;
  const step = (from: OrigSource, ...warnings: string[]): OrigStep => {
    return { ...orig, path: join(output, name), stored, from, isAside, warnings };
  };
  if (options['pristine-tar']) await requireStored(context, orig, all);

  const path = options['force-create'] ? undefined : [join(kept ?? output, name), join(output, name)].find(hasContent);
  if (path) {
    const matchesStored = await inspectOrig(context, path, orig.compression, wanted);
    if (matchesStored || !wanted) return step({ kind: 'file', path, matchesStored });
    const differs = `${shown(context, path)} is not the tarball that the pristine-tar branch holds`;
    const cure = `Pass ${flag(context, 'force-create')} to restore that one`;
    if (options['pristine-tar']) throw new GbpError('orig-differs', differs, `${cure}, or remove the file.`);
    return step({ kind: 'file', path, matchesStored }, `${differs}. ${cure}`);
  }
  if (wanted) {
    requireSignature(context, wanted);
    return step({ kind: 'pristine-tar' });
  }

  checkCompressor(context, orig.compression);
  const beside = join(dirname(context.repository.root), name);
  if (options['force-create'] || kept || !hasContent(beside)) return step({ kind: 'tree' });
  return step({ kind: 'tree' }, `${shown(context, beside)} is not used. To use it, pass --git-tarball-dir=..`);
}

function checkRequest({ options }: OrigContext, source: SourcePackage): void {
  if (!source.version.includes('-')) {
    throw new GbpError(
      'version-lacks-revision',
      `The version ${source.version} has no Debian revision, but the package is not native`,
      `Write ${source.version}-1 in debian/changelog, or '3.0 (native)' in debian/source/format.`,
    );
  }
  const bad = options.component.find((name) => !/^[a-zA-Z0-9][a-zA-Z0-9-]*$/.test(name));
  if (bad === undefined) return;
  throw new GbpError('bad-component', `'${bad}' cannot name a component`, 'Use letters, digits and hyphens only.');
}

/** Works out where each tarball comes from. It changes nothing, and throws all that stands in the way. */
export async function planOrigs(context: OrigContext, source: SourcePackage, places: OrigPlaces): Promise<OrigPlan> {
  checkRequest(context, source);
  const stored = await listStoredTarballs(context.repository);
  const main = { source: source.name, version: source.upstreamVersion };
  const compression = chooseCompression(context, main, places, stored);
  const components = [...new Set(context.options.component)].map((component) => {
    const wanted = { ...main, component };
    return { ...wanted, compression: chooseCompression(context, wanted, places, stored, compression) };
  });
  const origs = [{ ...main, compression }, ...components];
  const steps = await gather(...origs.map((orig) => planStep(context, orig, places, stored)));
  const needTree = steps.filter(
    (step) => step.from.kind === 'tree' || (context.options['pristine-tar-commit'] && !step.stored),
  );
  return { steps, upstream: needTree.length > 0 ? await findUpstreamTree(context, source, needTree) : undefined };
}
