import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { GbpError, listSome, nearest } from '@gbp-ts/core';
import type { IvySettings } from '../chain/settings.ts';
import { fileNameOf, idOf, isPlainName, labelOf } from '../ivy/names.ts';
import type { IvyDocument } from '../ivy/inherit.ts';
import type { Resolution } from '../ivy/merge.ts';
import { defaultDescriptor } from '../ivy/parse.ts';
import { IvyRepository } from '../ivy/repository.ts';
import { resolve } from '../ivy/resolve.ts';
import { compareRevisions, isDynamic } from '../ivy/revisions.ts';
import { siteStatus } from '../ivy/statuses.ts';
import type { Descriptor, Finder, ModuleId, RevisionId, Sought } from '../ivy/types.ts';
import { readBuildRecord, type BuildRecord } from './build-record.ts';
import { ownFiles, stateFolder } from './layout.ts';

/** A site's further repositories. */
export interface Elsewhere {
  find(
    module: Sought,
    constraint: string,
  ): Promise<{ descriptor: Descriptor; document: IvyDocument | undefined } | undefined>;
  fetch(url: string): Promise<string | undefined>;
}

/** The repository with what we keep in it besides Ivy's files. */
export class Store extends IvyRepository {
  private readonly records = new Map<string, BuildRecord | undefined>();

  constructor(
    root: string,
    readonly settings: IvySettings,
    readonly elsewhere?: () => Promise<Elsewhere>,
  ) {
    super(root, settings.statuses);
  }

  /** Ours comes first in the site's chain of repositories. A dynamic revision is the latest that any of them has. */
  readonly find: Finder = async (module, constraint) => {
    const ours = this.newest(module, constraint);
    if (ours && (!isDynamic(constraint) || this.record(ours))) return ours;
    const chain = this.settings.resolverOf(module) && (await this.elsewhere?.());
    const theirs = (await chain?.find(module, constraint))?.descriptor;
    if (theirs && (!ours || compareRevisions(theirs.revision, ours.revision) > 0)) return theirs;
    return ours ?? this.bareRevision(module, constraint);
  };

  /** A fixed revision that is only an artifact: one with its own address, or one that was put into our folder. */
  private bareRevision({ artifacts = [], ...module }: Sought, revision: string): Descriptor | undefined {
    if (isDynamic(revision) || !isPlainName(revision)) return undefined;
    const folder = this.directoryOf({ ...module, revision });
    const isThere = artifacts.some((each) => each.url || existsSync(join(folder, fileNameOf(each))));
    return isThere ? defaultDescriptor(module, revision) : undefined;
  }

  resolve(descriptor: Descriptor, find = this.find, configurations?: readonly string[]): Promise<Resolution> {
    return resolve(descriptor, find, { configurations, settings: this.settings });
  }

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

  /** The newest release of the main line, or of a side branch. What other tools published counts as main line. */
  newestRelease(module: ModuleId, branch?: string): Descriptor | undefined {
    const newest = this.revisions(module).find((id) => {
      const record = this.record(id);
      if (record) return record.release !== undefined && record.source.branch === branch;
      return branch === undefined && this.descriptor(id).status === siteStatus(this.statuses, 'release');
    });
    return newest && this.descriptor(newest);
  }

  /** The revision that a user means by `--version`, or by none. A release's tag or bare timestamp will do. */
  revisionNamed(module: ModuleId, version = 'latest.release', branch?: string): Descriptor {
    const isNewest = version === 'latest.release';
    const found = isNewest
      ? this.newestRelease(module, branch)
      : (this.newest(module, version) ?? this.newest(module, version.replace(/^(?:Release-)?(\d{14})$/, '$1-release')));
    if (found) return found;
    const revisions = this.revisions(module);
    const branches = new Set(
      revisions.flatMap((id) => (this.record(id)?.release && this.record(id)?.source.branch) ?? []),
    );
    const where = branch ? ` on the branch '${branch}'` : branches.size > 0 ? ' on its main line' : '';
    const byBranch = isNewest && branches.size > 0 ? `--branch with one of ${listSome([...branches])}, or ` : '';
    throw new GbpError(
      'module-revision-missing',
      isNewest ? `${idOf(module)} has no release${where}` : `${idOf(module)} has no revision '${version}'`,
      `Pass ${byBranch}--version with one of ${listSome(
        revisions.map(({ revision }) => revision),
        5,
      )}.`,
    );
  }
}
