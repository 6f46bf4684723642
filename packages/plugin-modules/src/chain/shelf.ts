import { readFileSync } from 'node:fs';
import { dirname } from 'node:path/posix';
import { isPlainName } from '../ivy/names.ts';
import type { Artifact, ModuleId, RevisionId } from '../ivy/types.ts';
import { descendantsOf, readXml } from '../xml.ts';
import type { Access } from './access.ts';
import { fillPattern, revisionListing, tokensOf } from './pattern.ts';
import type { Shelf } from './resolvers.ts';

/** A file of a repository, and its copy on this machine. */
export interface Located {
  readonly place: string;
  readonly path: string;
}

const isSnapshot = ({ revision }: RevisionId): boolean => revision.endsWith('-SNAPSHOT');
const named = (name: string, type: string, ext = type): Artifact => ({ name, type, ext, configurations: [] });

/** Finds files by the patterns of one resolver. */
export class ShelfReader {
  constructor(
    private readonly shelf: Shelf,
    private readonly access: Access,
  ) {}

  /** The `ivy.xml` or the POM. */
  async descriptor(id: RevisionId): Promise<Located | undefined> {
    for (const each of this.descriptorNames(id)) {
      const found = await this.locate(this.shelf.ivyPatterns, id, each);
      if (found) return found;
    }
    return undefined;
  }

  artifact(id: RevisionId, artifact: Artifact): Promise<Located | undefined> {
    // A pattern with no place for the classifier would give the main artifact instead.
    const fits = (pattern: string): boolean => !artifact.classifier || /\[(classifier|type)\]/.test(pattern);
    return this.locate(this.shelf.artifactPatterns.filter(fits), id, artifact);
  }

  /** Candidates, in no order. */
  async revisions(module: ModuleId, artifacts: readonly Artifact[]): Promise<string[]> {
    const { ivyPatterns, artifactPatterns, isMaven } = this.shelf;
    const searches = [
      ...ivyPatterns.flatMap((pattern) => this.descriptorNames(module).map((file) => ({ pattern, file }))),
      ...artifactPatterns.flatMap((pattern) => artifacts.map((file) => ({ pattern, file }))),
    ];
    const found = new Set<string | undefined>();
    for (const { pattern, file } of searches) {
      const listing = revisionListing(pattern, tokensOf({ ...module, revision: '' }, file, isMaven));
      if (!listing) continue;
      const listed = isMaven ? await this.metadata(listing.folder, 'versions', 'version') : [];
      const names = listed.length > 0 ? listed : (await this.access.names(listing.folder)).map(listing.revisionIn);
      for (const name of names) found.add(name);
    }
    return [...found].flatMap((name) => (name && isPlainName(name) && !name.endsWith('.part') ? name : []));
  }

  private descriptorNames({ name }: ModuleId): Artifact[] {
    const ivyFile = named('ivy', 'ivy', 'xml');
    return this.shelf.isMaven ? [named(name, 'pom'), ivyFile] : [ivyFile];
  }

  private async metadata(folder: string, parent: string, ...names: string[]): Promise<string[]> {
    const path = await this.access.file(`${folder}maven-metadata.xml`, false);
    const [within] = path ? descendantsOf(readXml(readFileSync(path), `${folder}maven-metadata.xml`), parent) : [];
    return names.flatMap((name) => (within ? descendantsOf(within, name).map(({ text }) => text.trim()) : []));
  }

  /** Maven keeps each snapshot under a time and number, and says which is the newest. */
  private async newestSnapshot(place: string): Promise<string> {
    const parts = await this.metadata(`${dirname(place)}/`, 'snapshot', 'timestamp', 'buildNumber');
    return parts.length === 2 ? place.replace(/SNAPSHOT(?=[^/]*$)/, () => parts.join('-')) : place;
  }

  private async locate(patterns: readonly string[], id: RevisionId, file: Artifact): Promise<Located | undefined> {
    for (const pattern of patterns) {
      const filled = fillPattern(pattern, tokensOf(id, file, this.shelf.isMaven));
      const place = this.shelf.isMaven && isSnapshot(id) ? await this.newestSnapshot(filled) : filled;
      const path = await this.access.file(place, !isSnapshot(id) && pattern.includes('[revision]'));
      if (path) return { place, path };
    }
    return undefined;
  }
}
