import { debianBranch, decodeText, type CommandOptions, type CommandSettings } from '@gbp-ts/core';
import type {} from '@gbp-ts/plugin-import-orig';
import type { UpdateContext } from './options.ts';
import type { Package, Update } from './record.ts';
import { nextSuffix, upstreamOf } from './versions.ts';

type ImportOptions = CommandOptions<'import-orig'>;

/** What import-orig would run with, and what of it we have to tell it. */
export interface Settings extends CommandSettings<ImportOptions> {
  readonly given: Partial<ImportOptions>;
}

const passedOn = ['debian-branch', 'upstream-branch', 'upstream-tag', 'pristine-tar', 'upstream-version'] as const;

/** Those of the command line and of `[update]`. The general sections reach import-orig by themselves. */
export function ownOptions(context: UpdateContext): Update['options'] {
  const isOwn = (name: string): boolean => {
    const origin = context.origin(name);
    if (typeof origin === 'string') return origin === 'command-line';
    return origin.value !== context.config.get('DEFAULT', name)?.value;
  };
  const names = [...passedOn, 'build', 'postupdate'] as const;
  return Object.fromEntries(names.filter(isOwn).map((name) => [name, context.options[name]]));
}

export async function readSettings(context: UpdateContext, own: Update['options']): Promise<Settings> {
  const given: Partial<ImportOptions> = Object.fromEntries(passedOn.map((name) => [name, own[name]]));
  return { ...(await context.settingsOf('import-orig', { options: given })), given };
}

export const branchOf = (context: UpdateContext, { options, origin }: Settings): Promise<string> =>
  debianBranch({ ...context, options, origin });

export async function excludesFiles({ repository }: UpdateContext, { start }: Package): Promise<boolean> {
  const copyright = await repository.readFile(start, 'debian/copyright');
  return copyright !== undefined && /^Files-Excluded/im.test(decodeText(copyright));
}

export async function storedComponents(
  { repository }: UpdateContext,
  old: Pick<Package, 'source' | 'version'>,
): Promise<string[]> {
  const refs = await repository.refs('refs/heads/pristine-tar', 'refs/remotes');
  if (!refs.some(({ name }) => name.endsWith('/pristine-tar'))) return [];
  const { listStoredTarballs } = await import('@gbp-ts/core/pristine-tar');
  const { parseOrigName } = await import('@gbp-ts/core/tarball');
  return (await listStoredTarballs(repository))
    .flatMap(({ name }) => parseOrigName(name) ?? [])
    .filter(({ source, version }) => source === old.source && version === upstreamOf(old))
    .map(({ component }) => component ?? '');
}

/** Unless told otherwise, a pristine-tar branch is continued if it holds the current version. */
export function usesPristineTar(settings: Settings, old: Package): boolean {
  if (settings.origin('pristine-tar') !== 'default') return settings.options['pristine-tar'];
  return old.stored.includes('');
}

/** Some maintainers name their components on the command line of each import, and nowhere else. */
export async function warnOfLostComponents(context: UpdateContext, old: Package, commit: string): Promise<void> {
  for (const name of old.stored) {
    if (!name || (await context.repository.resolve(`${commit}:${name}`))) continue;
    context.log.warn(
      `The component '${name}' of ${upstreamOf(old)} is not in the new version. To import it, list it as 'component' in debian/gbp.conf`,
    );
  }
}

/** A file or download has yet to lose its `Files-Excluded`, which uscan would have seen to. */
export async function repackOptions(
  context: UpdateContext,
  settings: Settings,
  old: Package,
): Promise<Partial<ImportOptions>> {
  const isSet = settings.origin('files-excluded') !== 'default';
  if (!(isSet ? settings.options['files-excluded'] : await excludesFiles(context, old))) return {};
  return { 'files-excluded': true, 'repack-suffix': settings.options['repack-suffix'] ?? nextSuffix(upstreamOf(old)) };
}
