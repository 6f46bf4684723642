import { join } from 'node:path';
import { GbpError, listSome, nearest } from '@gbp-ts/core';
import { idOf, labelOf } from '../ivy/names.ts';
import { IvyRepository, type RevisionId } from '../ivy/repository.ts';
import type { Descriptor, ModuleId } from '../ivy/types.ts';
import { readBuildRecord, type BuildRecord } from './build-record.ts';
import { ownFiles, stateFolder } from './layout.ts';

/** The repository with what we keep in it besides Ivy's files. */
export class Store extends IvyRepository {
  private readonly records = new Map<string, BuildRecord | undefined>();

  statePath(...parts: string[]): string {
    return join(this.root, stateFolder, ...parts);
  }

  /** Nothing for a revision that another tool published. */
  record(id: RevisionId): BuildRecord | undefined {
    const key = labelOf(id);
    if (!this.records.has(key)) this.records.set(key, readBuildRecord(join(this.directoryOf(id), ownFiles.record), id));
    return this.records.get(key);
  }

  /** The newest build that passes the test. Older records are not read. */
  newestBuild(module: ModuleId, test: (record: BuildRecord) => boolean): BuildRecord | undefined {
    for (const id of this.revisions(module)) {
      const record = this.record(id);
      if (record && test(record)) return record;
    }
    return undefined;
  }

  /** The module that a user means by `app`, or by `acme#app`. */
  moduleNamed(given: string): ModuleId {
    const found = this.modules(given.slice(given.indexOf('#') + 1)).filter((id) => [id.name, idOf(id)].includes(given));
    if (found.length > 1) {
      const ids = found.map(idOf).join(' or ');
      throw new GbpError('module-ambiguous', `Several organisations have a module '${given}'`, `Write ${ids}.`);
    }
    if (found[0]) return found[0];
    const meant = nearest(
      given,
      this.modules().map(({ name }) => name),
    );
    throw new GbpError(
      'module-not-published',
      `${this.root} has no module '${given}'`,
      meant ? `Did you mean '${meant}'?` : "Release it first, with 'gbp module release'.",
    );
  }

  /** The revision that a user means by `--version`. A release's tag or bare timestamp will do. */
  revisionNamed(module: ModuleId, version = 'latest.release'): Descriptor {
    const found =
      this.find(module, version) ?? this.find(module, version.replace(/^(?:Release-)?(\d{14})$/, '$1-release'));
    if (found) return found;
    throw new GbpError(
      'module-revision-missing',
      version === 'latest.release' ? `${idOf(module)} has no release` : `${idOf(module)} has no revision '${version}'`,
      `Pass --version with one of ${listSome(
        this.revisions(module).map(({ revision }) => revision),
        5,
      )}.`,
    );
  }
}
