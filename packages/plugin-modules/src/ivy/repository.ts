import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { GbpError, namesIn, readIfPresent } from '@gbp-ts/core';
import { childrenOf, readXml } from '../xml.ts';
import { inherit, missingParent, takeParents, type IvyDocument, type Parent } from './inherit.ts';
import { fileNameOf, idOf, isPlainName, labelOf } from './names.ts';
import { defaultDescriptor, readDescriptor } from './parse.ts';
import { compareRevisions, satisfies } from './revisions.ts';
import { usualStatuses } from './statuses.ts';
import type { Artifact, Descriptor, ModuleId, RevisionId } from './types.ts';

const newestFirst = (a: string, b: string): number => compareRevisions(b, a);

/**
 * A folder in the layout `[organisation]/[module]/[revision]/`. Each module's revisions are listed once, so all the
 * builds of one run agree on what `latest` means.
 */
export class IvyRepository {
  private readonly listings = new Map<string, string[]>();
  private readonly descriptors = new Map<string, Descriptor>();

  constructor(
    readonly root: string,
    readonly statuses = usualStatuses,
  ) {}

  directoryOf({ organisation, name, revision }: RevisionId): string {
    return join(this.root, organisation, name, revision);
  }

  /** All that have a revision, or those of one name. */
  modules(name?: string): ModuleId[] {
    const organisations = namesIn(this.root).filter(isPlainName);
    const candidates = organisations.flatMap((organisation) =>
      (name === undefined ? namesIn(join(this.root, organisation)) : [name]).map((name) => ({ organisation, name })),
    );
    return candidates.filter((module) => isPlainName(module.name) && this.revisions(module).length > 0);
  }

  /** Newest first. */
  revisions(module: ModuleId): RevisionId[] {
    const { organisation, name } = module;
    const listing = this.listings.get(idOf(module)) ?? this.list(module);
    this.listings.set(idOf(module), listing);
    return listing.map((revision) => ({ organisation, name, revision }));
  }

  /** Takes note of a revision that this run has published. */
  add(id: RevisionId): Descriptor {
    const known = new Set([id, ...this.revisions(id)].map(({ revision }) => revision));
    this.listings.set(idOf(id), [...known].sort(newestFirst));
    return this.descriptor(id);
  }

  descriptor(id: RevisionId): Descriptor {
    const descriptor = this.descriptors.get(labelOf(id)) ?? this.read(id);
    this.descriptors.set(labelOf(id), descriptor);
    return descriptor;
  }

  /** The newest revision in this folder that suits the constraint. */
  newest(module: ModuleId, constraint: string): Descriptor | undefined {
    const newest = this.revisions(module).find((id) =>
      satisfies(constraint, id.revision, () => this.descriptor(id).status, this.statuses),
    );
    return newest && this.descriptor(newest);
  }

  /** The newest published `ivy.xml` that an `<extends>` stands for. */
  readParent(parent: Parent, heirs: readonly string[]): IvyDocument | undefined {
    const statusOf = (id: RevisionId): string =>
      childrenOf(this.readIvyFile(id, heirs)?.root, 'info')[0]?.attributes.status ?? 'integration';
    const newest = this.revisions(parent).find((id) =>
      satisfies(parent.constraint, id.revision, () => statusOf(id), this.statuses),
    );
    return newest && this.readIvyFile(newest, heirs);
  }

  /** A revision's `ivy.xml`, with what it inherits if it was published with its `<extends>`. */
  private readIvyFile(id: RevisionId, heirs: readonly string[]): IvyDocument | undefined {
    const file = join(this.directoryOf(id), 'ivy.xml');
    const bytes = readIfPresent(file);
    if (!bytes) return undefined;
    const root = readXml(bytes, file);
    for (const parent of takeParents(root, file, heirs)) {
      const found = this.readParent(parent, [...heirs, idOf(parent)]);
      inherit(root, parent, found ?? missingParent(file, parent));
    }
    return { root, file };
  }

  private list(module: ModuleId): string[] {
    const directory = this.directoryOf({ ...module, revision: '' });
    // Ivy fills REVISION.part while it publishes. It takes a lone jar for a module too.
    const isComplete = (revision: string): boolean =>
      isPlainName(revision) &&
      !revision.endsWith('.part') &&
      ['ivy.xml', `${module.name}.jar`].some((file) => existsSync(join(directory, revision, file)));
    return namesIn(directory).filter(isComplete).sort(newestFirst);
  }

  /** A revision may have been published with no place for a classifier or type in its file names. */
  private storedArtifacts(id: RevisionId, artifacts: readonly Artifact[]): Artifact[] {
    const isThere = (file: string): boolean => existsSync(join(this.directoryOf(id), file));
    return artifacts.flatMap((artifact) => {
      const { name, type, ext, configurations } = artifact;
      const [file, bare] = [fileNameOf(artifact), fileNameOf({ name, type, ext, configurations })];
      if (file === bare || isThere(file) || !isThere(bare)) return artifact;
      return artifacts.some((other) => fileNameOf(other) === bare) ? [] : { ...artifact, file: bare };
    });
  }

  private read(id: RevisionId): Descriptor {
    const found = this.readIvyFile(id, []);
    if (!found) return defaultDescriptor(id, id.revision);
    const { root, file } = found;
    const parsed = readDescriptor(root, file);
    const descriptor = {
      ...parsed,
      revision: parsed.revision || id.revision,
      artifacts: this.storedArtifacts(id, parsed.artifacts),
    };
    if (labelOf(descriptor) === labelOf(id)) return descriptor;
    throw new GbpError(
      'misplaced-module',
      `${file} describes ${labelOf(descriptor)}, not ${labelOf(id)}`,
      'Move its folder to where it belongs, or publish the module again.',
    );
  }
}
