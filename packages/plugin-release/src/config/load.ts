import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import {
  decodeText,
  describePlace,
  errorMessage,
  GbpError,
  isInWorkTree,
  isSafeMode,
  nearest,
  parseIni,
  type Context,
  type IniEntry,
} from '@gbp-ts/core';
import { commentsInValues, misspeltKeys } from './mistakes.ts';
import { isPerlHash, parsePerlHash } from './perl.ts';
import { Settings, toLayer, type Layer } from './settings.ts';

export interface ReleaseConfig {
  /** Nothing if no file was found; then all settings are empty. */
  readonly file: string | undefined;
  /** The settings that belong to no package: `[PATHS]`, or the whole of a Perl hash. */
  readonly paths: Settings;
  /** The sections other than `[PATHS]` and `[DEFAULT]`, in the file's order. */
  readonly packages: ReadonlyMap<string, Settings>;
  /** A package's settings, which are the site's alone if it has no section. */
  settingsOf(name: string): Settings;
  /** The error to throw for a package that needs a section and has none. */
  unknown(name: string): GbpError;
}

type AnyContext = Context<unknown>;

const siteFiles = ['/usr/local/etc/devtools/release.conf', '/etc/devtools/release.conf'];
const homeFiles = ({ env }: AnyContext): string[] =>
  env.HOME ? [join(env.HOME, '.release.conf'), join(env.HOME, 'dvl/CONFIG/release.conf')] : [];

function findFile(context: AnyContext): string | undefined {
  const folders = context.inRepository ? [context.cwd, context.repository.root] : [context.cwd];
  return [...folders.map((folder) => join(folder, 'release.conf')), ...homeFiles(context), ...siteFiles].find(
    existsSync,
  );
}

function readBytes(file: string): Buffer {
  try {
    return readFileSync(file);
  } catch (error) {
    throw new GbpError(
      'release-config-unreadable',
      `Cannot read ${file}: ${errorMessage(error)}`,
      'Name a readable file with --conf.',
      { exitCode: 3 },
    );
  }
}

function readSections(context: AnyContext, file: string): Map<string, Layer> {
  const bytes = readBytes(file);
  const text = decodeText(bytes);
  if (isPerlHash(text)) return new Map([['PATHS', toLayer(parsePerlHash(text, file, context.env))]]);
  const { sections, warnings } = parseIni(bytes, file);
  for (const warning of warnings) context.log.warn(warning);
  const spelled = (name: string): string =>
    /^(paths|default)$/i.test(name) && !sections.has(name.toUpperCase()) ? name.toUpperCase() : name;
  return new Map([...sections].map(([name, { entries }]) => [spelled(name), toLayer(entries.values())]));
}

/** Whoever published the repository wrote the files in its work tree. */
function isDistrusted(context: AnyContext, file: string): boolean {
  if (!isSafeMode(context.env) || !context.inRepository || homeFiles(context).includes(file)) return false;
  return isInWorkTree(file, context.repository);
}

/** Reads the given file, or else the first `release.conf` in the usual places. */
export function loadReleaseConfig(context: AnyContext, given?: string): ReleaseConfig {
  const file = given ? resolve(context.cwd, given) : findFile(context);
  const sections = file ? readSections(context, file) : new Map<string, Layer>();
  for (const warning of [...misspeltKeys(sections.values()), ...commentsInValues(sections.values())])
    context.log.warn(warning);
  const distrusted = file !== undefined && isDistrusted(context, file);
  const confinedTo = distrusted ? context.repository.root : undefined;
  const warned = new Set<IniEntry>();
  const mayRun = (entry: IniEntry): boolean => {
    if (distrusted && !warned.has(entry))
      context.log.warn(`${describePlace(entry)}: ignoring '${entry.key}': GBP_SAFE is set`);
    warned.add(entry);
    return !distrusted;
  };
  const settingsOf = (name: string): Settings => {
    const layers = [name, 'DEFAULT', 'PATHS'].map((section): Layer => sections.get(section) ?? new Map());
    return new Settings(name, layers, { file, cwd: context.cwd, env: context.env, mayRun, confinedTo });
  };
  const names = [...sections.keys()].filter((name) => name !== 'PATHS' && name !== 'DEFAULT');

  return {
    file,
    paths: settingsOf('PATHS'),
    packages: new Map(names.map((name) => [name, settingsOf(name)])),
    settingsOf,
    unknown(name): GbpError {
      const meant = nearest(name, names);
      return new GbpError(
        'unknown-package',
        file ? `${file} has no section [${name}]` : `No release.conf was found, so '${name}' is unknown`,
        meant ? `Did you mean '${meant}'?` : 'Describe it in ./release.conf or ~/.release.conf, or pass --conf.',
        { exitCode: 3 },
      );
    },
  };
}
