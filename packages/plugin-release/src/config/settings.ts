import { existsSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import {
  describePlace,
  expandPath,
  GbpError,
  parseBoolean,
  readLimit,
  type Environment,
  type IniEntry,
  type Limit,
} from '@gbp-ts/core';

/** One section's entries, or the values that take their place. */
export type Layer = ReadonlyMap<string, IniEntry>;

interface SettingsOrigin {
  /** The `release.conf`, if there is one. */
  readonly file: string | undefined;
  readonly cwd: string;
  readonly env: Environment;
  /** Whether an entry may name something to run. It warns about one that may not. */
  readonly mayRun: (entry: IniEntry) => boolean;
  /** The work tree, if the file is a stranger's and may have nothing written outside it. */
  readonly confinedTo: string | undefined;
}

const commandLine = 'the command line';
/** The paths that name a source. Any other may be written to. */
const sourceKeys = ['giturl', 'svnurl', 'bzrurl', 'script', 'tarball', 'keyfile', 'properties'];

/** `CVS_ROOT`, `cvs-root` and `cvsroot` are one key. */
export function plainKey(key: string): string {
  return key.toLowerCase().replace(/[-_]/g, '');
}

export function toLayer(entries: Iterable<IniEntry>): Layer {
  return new Map([...entries].map((entry) => [plainKey(entry.key), entry]));
}

/** What `release.conf` says about one package: its own section, then `[DEFAULT]`, then `[PATHS]`. */
export class Settings {
  constructor(
    /** The section's name. */
    readonly name: string,
    /** The strongest first. The last two are `[DEFAULT]` and `[PATHS]`. */
    private readonly layers: readonly Layer[],
    private readonly origin: SettingsOrigin,
  ) {}

  /** Nothing for a key that is missing or empty. A `%(key)s` in the value is filled in. */
  get(key: string): string | undefined {
    const entry = this.entry(key);
    return entry?.value ? this.fill(entry) : undefined;
  }

  /** Whether the key is set for this package in particular, and not for the whole site. */
  hasOwn(key: string): boolean {
    return this.layers.slice(0, -2).some((layer) => layer.has(plainKey(key)));
  }

  /** An absolute path. A relative one starts at the file's folder; `~` and `$VARIABLE` are expanded. */
  path(key: string): string | undefined {
    const value = this.get(key);
    const file = this.fileOf(key);
    if (file && value && /^(["']).*\1$/.test(value) && !existsSync(resolve(dirname(file), value)))
      throw this.invalid(key, 'Leave out the quotes, which would be part of the name. A path with spaces needs none.');
    const path = value && resolve(file ? dirname(file) : this.origin.cwd, expandPath(value, this.origin.env));
    const tree = file && !sourceKeys.includes(plainKey(key)) && this.origin.confinedTo;
    // The effects see to links within the tree.
    if (path && tree && /(^|\/)\.(\.|git)(\/|$)/.test(relative(tree, path)))
      throw this.invalid(
        key,
        'Under GBP_SAFE it must stay in the work tree. Use a release.conf of your own, with --conf.',
      );
    return path;
  }

  /** The file that sets the key. Nothing if none does, or if an option takes its place. */
  fileOf(key: string): string | undefined {
    const file = this.entry(key)?.file;
    return file === commandLine ? undefined : file;
  }

  /** The value, split at white space and commas. */
  words(key: string): string[] {
    return (this.get(key) ?? '').split(/[\s,]+/).filter(Boolean);
  }

  flag(key: string): boolean | undefined {
    const value = this.get(key);
    const flag = value === undefined ? undefined : parseBoolean(value);
    if (value !== undefined && flag === undefined) throw this.invalid(key, 'Give yes or no.');
    return flag;
  }

  /** A value that is run, or steers what runs. Under `GBP_SAFE=1` a repository's own file cannot set one. */
  command(key: string): string | undefined {
    const entry = this.entry(key);
    return entry && (entry.file === commandLine || this.origin.mayRun(entry)) ? this.get(key) : undefined;
  }

  /** The same settings with some values replaced, as by options. */
  with(values: Readonly<Record<string, string | undefined>>): Settings {
    const entries = Object.entries(values).flatMap(([key, value]) =>
      value === undefined ? [] : [{ key, value, file: commandLine, line: 0 }],
    );
    return new Settings(this.name, [toLayer(entries), ...this.layers], this.origin);
  }

  /** The error to throw for a key that the command needs. */
  missing(key: string, meaning: string): GbpError {
    return new GbpError(
      'release-setting-missing',
      `${this.origin.file ?? 'No release.conf was found'}: '${key}' is not set for [${this.name}]`,
      `Add '${key}: ...' to release.conf, with ${meaning}.`,
      { exitCode: 3 },
    );
  }

  /** The error to throw for a value that makes no sense. */
  invalid(key: string, remedy: string): GbpError {
    const entry = this.entry(key);
    const place = entry && entry.file !== commandLine ? `${describePlace(entry)}: ` : '';
    const shown = JSON.stringify(entry?.value.slice(0, 200));
    return new GbpError('release-setting-invalid', `${place}'${key}' cannot be ${shown}`, remedy, { exitCode: 3 });
  }

  private entry(key: string): IniEntry | undefined {
    const plain = plainKey(key);
    return this.layers.find((layer) => layer.has(plain))?.get(plain);
  }

  /** A name that is no key stays as written, which leaves `%(version)s` to a tag's format. */
  private fill(start: IniEntry): string {
    const filled = new Map<IniEntry, string>();
    const open = new Set<IniEntry>();
    let added = 0;
    const check = (limit: Limit, amount: number, unit: string): void => {
      const most = readLimit(this.origin.env, limit);
      if (amount <= most) return;
      throw this.invalid(start.key, `Its %(key)s references take more than ${most} ${unit}. ${limit} raises that.`);
    };
    const expand = (entry: IniEntry): string => {
      if (entry.file === commandLine) return entry.value;
      if (open.has(entry)) throw this.invalid(entry.key, 'Its %(key)s references go round in a circle.');
      check('GBPTS_MAX_DEPTH', open.size, 'levels');
      open.add(entry);
      const text = entry.value.replace(/%\(([\w-]{1,100})\)s/g, (whole, name: string) => {
        const other = this.entry(name);
        if (!other) return name === '__name__' ? this.name : whole;
        const value = filled.get(other) ?? expand(other);
        check('GBPTS_MAX_VALUE_BYTES', (added += value.length), 'bytes');
        return value;
      });
      open.delete(entry);
      filled.set(entry, text);
      return text;
    };
    return expand(start);
  }
}
