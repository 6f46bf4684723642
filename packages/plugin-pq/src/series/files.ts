import { join } from 'node:path';
import { errorCode, GbpError, throwProblems, type Repository } from '@gbp-ts/core';
import { toBuffer, toBytes, toText } from '../bytes.ts';
import { parsePerson, type Person } from '../header/author.ts';
import { directoryMode, type StoredTrees } from '../queue/stored-trees.ts';
import { Patch } from './patch.ts';
import { parseSeries, patchDirectory, seriesFile, type Series, type SeriesEntry } from './series.ts';

/** The Debian branch's files as they are with that branch checked out, uncommitted changes included. */
export class PackagingFiles {
  private knownMaintainer: Promise<Person | undefined> | undefined;

  /** @param head The commit that is checked out. */
  constructor(
    private readonly repository: Repository,
    protected readonly trees: StoredTrees,
    protected readonly commit: string,
    private readonly head: string,
  ) {}

  async read(path: string): Promise<Buffer | undefined> {
    if (this.head !== this.commit) {
      const [wanted, present] = await Promise.all(
        [this.commit, this.head].map((commit) => this.trees.entry(commit, toBytes(path))),
      );
      if (wanted?.id !== present?.id) return wanted && toBuffer(await this.trees.content(wanted, path));
    }
    try {
      return this.trees.limit.readFile(join(this.repository.root, path), path);
    } catch (error) {
      if (errorCode(error) === 'ENOENT' || errorCode(error) === 'ENOTDIR') return undefined;
      if (errorCode(error) !== 'EISDIR') throw error;
      throw new GbpError('patch-is-a-directory', `${path} is a directory`, 'Give the patch another name.');
    }
  }

  /** The names of the committed files in a directory. */
  async names(directory: string): Promise<string[]> {
    const entry = await this.trees.entry(this.commit, toBytes(directory));
    const entries = entry?.mode === directoryMode ? [...(await this.trees.list(entry.id))] : [];
    return entries.filter(([, { mode }]) => mode !== directoryMode).map(([name]) => toText(name));
  }

  async series(): Promise<Series> {
    return parseSeries(await this.read(seriesFile));
  }

  async patch({ path, strip }: Pick<SeriesEntry, 'path' | 'strip'>): Promise<Patch | undefined> {
    const content = await this.read(`${patchDirectory}/${path}`);
    return content && new Patch(`${patchDirectory}/${path}`, content, strip);
  }

  async listedPatches({ entries }: Series): Promise<Patch[]> {
    const patches = await Promise.all(entries.map((entry) => this.patch(entry)));
    throwProblems(entries.filter((_, index) => !patches[index]).map(missingPatch));
    return patches.filter((patch) => patch !== undefined);
  }

  /** The author of patches that name none. */
  maintainer(): Promise<Person | undefined> {
    return (this.knownMaintainer ??= this.readMaintainer());
  }

  private async readMaintainer(): Promise<Person | undefined> {
    const control = await this.read('debian/control');
    const { parseControl } = await import('@gbp-ts/core/control');
    return parsePerson((control && parseControl(control, 'debian/control')[0]?.get('Maintainer')) ?? '');
  }
}

function missingPatch({ path, lineNumber }: SeriesEntry): GbpError {
  return new GbpError(
    'patch-missing',
    `${seriesFile}:${lineNumber}: there is no file ${patchDirectory}/${path}`,
    'Add the patch, or take the line out. A name in the series ends at the first space.',
  );
}
