import { GbpError, utf8OrLatin1 } from '@gbp-ts/core';
import type { Entry } from './entry.ts';

// Paths are Latin-1 strings here, one character to a byte, so that they can be keys.
export const bytesOf = (key: string): Buffer => Buffer.from(key, 'latin1');
export const shownPath = (key: string): string => utf8OrLatin1(bytesOf(key)).replace(/\p{Cc}/gu, '?');
export const parentOf = (key: string): string => key.slice(0, Math.max(0, key.lastIndexOf('/')));

const partsOf = (path: string): string[] => path.split('/').filter((part) => part !== '' && part !== '.');

/** Where the entries of one archive land. It refuses those that would land outside the tree. */
export class Layout {
  /** They lose their first slash, as with tar. */
  hasAbsolutePaths = false;
  private readonly types = new Map<string, Entry['type']>([['', 'directory']]);
  private readonly topLevel: string[] = [];

  constructor(private readonly archive: string) {}

  /** The only thing at the top, if that is a directory. */
  get leadingDirectory(): string | undefined {
    const [first, second] = this.topLevel;
    return first !== undefined && second === undefined && this.types.get(first) === 'directory' ? first : undefined;
  }

  /** Returns the entry's path without `./` and doubled slashes. */
  add({ path, type }: Entry): string {
    const stored = path.toString('latin1');
    const parts = partsOf(stored);
    this.hasAbsolutePaths ||= stored.startsWith('/') && parts.length > 0;
    if (parts.includes('..') || stored.includes('\0')) {
      throw this.refusal(stored, 'it would land outside the tree');
    }
    const key = parts.join('/');
    this.claim(key, type, stored);
    return key;
  }

  /** The earlier entry whose content a hard link shares. */
  targetOf({ path, target }: Entry): string {
    const key = partsOf(target.toString('latin1')).join('/');
    const isItself = key === partsOf(path.toString('latin1')).join('/');
    const type = this.types.get(key);
    if (type !== undefined && type !== 'directory' && !(isItself && type === 'hardlink')) return key;
    const reason = `it is a hard link to '${shownPath(key)}', which is not among the files before it`;
    throw this.refusal(path.toString('latin1'), reason);
  }

  refusal(path: string, reason: string): GbpError {
    return new GbpError(
      'entry-refused',
      `Refusing the entry '${shownPath(path)}' of '${this.archive}': ${reason}`,
      'If you trust the archive, leave the entry out with --filter.',
    );
  }

  private claim(key: string, type: Entry['type'], stored: string): void {
    const known = this.types.get(key);
    if (known === undefined) {
      this.claim(parentOf(key), 'directory', stored);
      if (!key.includes('/')) this.topLevel.push(key);
    } else if (known === 'symlink' && type === 'directory') {
      throw this.refusal(stored, `it lies behind the link '${shownPath(key)}', and could land outside the tree`);
    } else if ((known === 'directory') !== (type === 'directory')) {
      throw this.refusal(stored, `'${shownPath(key)}' is both a file and a directory`);
    }
    if (known === undefined || type !== 'hardlink') this.types.set(key, type);
  }
}
