import { readFileSync, statSync } from 'node:fs';
import { decodeText, GbpError, type Context } from '@gbp-ts/core';
import type { XmlElement } from '@rgrove/parse-xml';
import { inherit, missingParent, takeParents, type IvyDocument } from '../ivy/inherit.ts';
import { idOf, isPlainName, labelOf } from '../ivy/names.ts';
import { defaultDescriptor, readDescriptor } from '../ivy/parse.ts';
import { compareRevisions, isDynamic, satisfies } from '../ivy/revisions.ts';
import type { Artifact, Descriptor, RevisionId, Sought } from '../ivy/types.ts';
import { stampOf } from '../plan/stamp.ts';
import { ivyChecksum } from '../store/checksums.ts';
import { readXml } from '../xml.ts';
import { Access, isRemote } from './access.ts';
import { readPom } from './pom-model.ts';
import { describePom } from './pom.ts';
import type { Resolver, Shelf } from './resolvers.ts';
import type { IvySettings } from './settings.ts';
import { ShelfReader, type Located } from './shelf.ts';

interface Found {
  readonly descriptor: Descriptor;
  /** Nothing for artifacts with no descriptor. */
  readonly document: IvyDocument | undefined;
}

const shown = (place: string): string => place.replace(/^(https?:\/\/)[^/@]*@/i, '$1');

/** The further repositories of a site, which we only read. */
export class RepositoryChain {
  private readonly access: Access;
  private readonly answers = new Map<string, Promise<Found | undefined>>();

  constructor(
    private readonly context: Context<unknown>,
    private readonly settings: IvySettings,
  ) {
    this.access = new Access(context, settings.credentials);
  }

  /** @param heirs The modules that led here, each by extending the next. */
  find(module: Sought, constraint: string, heirs: readonly string[] = []): Promise<Found | undefined> {
    const resolver = this.settings.resolverOf(module);
    const key = JSON.stringify([idOf(module), constraint, heirs, module.artifacts]);
    const answer = this.answers.get(key) ?? (resolver && this.search(resolver, module, constraint, heirs));
    if (answer) this.answers.set(key, answer);
    return answer ?? Promise.resolve(undefined);
  }

  /** An artifact that names its own address. */
  async fetch(url: string): Promise<string | undefined> {
    return isRemote(url) ? this.access.file(url, false) : undefined;
  }

  private async search(
    resolver: Resolver,
    module: Sought,
    constraint: string,
    heirs: readonly string[],
  ): Promise<Found | undefined> {
    if (!('members' in resolver)) return this.searchShelf(resolver, module, constraint, heirs);
    let best: Found | undefined;
    for (const member of resolver.members) {
      const found = await this.search(member, module, constraint, heirs);
      const lead = found && best ? compareRevisions(found.descriptor.revision, best.descriptor.revision) : 1;
      if (found && (lead > 0 || (lead === 0 && found.document && !best?.document))) best = found;
      if (best && (resolver.returnFirst || (best.document && !isDynamic(constraint)))) break;
    }
    return best;
  }

  private async searchShelf(
    shelf: Shelf,
    { organisation, name, artifacts = [] }: Sought,
    constraint: string,
    heirs: readonly string[],
  ): Promise<Found | undefined> {
    const reader = new ShelfReader(shelf, this.access);
    const { statuses } = this.settings;
    const signs = [...artifacts, ...defaultDescriptor({ organisation, name }, '').artifacts];
    const revisions = isDynamic(constraint) ? await reader.revisions({ organisation, name }, signs) : [constraint];
    for (const revision of revisions.filter(isPlainName).sort((a, b) => compareRevisions(b, a))) {
      if (!satisfies(constraint, revision, () => statuses[0] ?? '', statuses)) continue;
      const found = await this.read(reader, { organisation, name, revision }, signs, heirs);
      if (found && satisfies(constraint, revision, () => found.descriptor.status, statuses)) return found;
    }
    return undefined;
  }

  /** @param signs The artifacts that show that a revision with no descriptor is there. */
  private async read(
    reader: ShelfReader,
    id: RevisionId,
    signs: readonly Artifact[],
    heirs: readonly string[],
  ): Promise<Found | undefined> {
    const file = await reader.descriptor(id);
    let proof = file;
    for (const artifact of signs) proof ??= await reader.artifact(id, artifact);
    if (!proof) return undefined;
    if (file) await this.verify(file, id);
    const document = file && {
      root: readXml(readFileSync(file.path), shown(file.place), file.place.endsWith('.pom')),
      file: shown(file.place),
    };
    const described = document ? await this.describe(id, document, heirs) : defaultDescriptor(id, id.revision);
    const locate = async (artifact: Artifact): ReturnType<NonNullable<Descriptor['locate']>> => {
      const found = await reader.artifact(id, artifact);
      return found && { path: found.path, isVerified: await this.verify(found, id) };
    };
    const publication = described.publication ?? stampOf(statSync(proof.path).mtimeMs);
    return { descriptor: { ...described, ...id, publication, locate }, document };
  }

  private async describe(id: RevisionId, { root, file }: IvyDocument, heirs: readonly string[]): Promise<Descriptor> {
    if (root.name === 'project') {
      const pomOf = async (other: RevisionId): Promise<XmlElement | undefined> => {
        const lineage = [...heirs, labelOf(id)];
        return lineage.includes(labelOf(other))
          ? undefined
          : (await this.find(other, other.revision, lineage))?.document?.root;
      };
      return describePom(id, await readPom(id, root, pomOf, this.context.env));
    }
    for (const parent of takeParents(root, file, heirs)) {
      const found = await this.find(parent, parent.constraint, [...heirs, idOf(parent)]);
      inherit(root, parent, found?.document ?? missingParent(file, parent));
    }
    return readDescriptor(root, file);
  }

  /** False if the repository has no sum for the file. */
  private async verify({ place, path }: Located, id: RevisionId): Promise<boolean> {
    for (const suffix of ['sha1', 'md5']) {
      const saved = await this.access.file(`${place}.${suffix}`, !id.revision.endsWith('SNAPSHOT'));
      if (!saved) continue;
      const sum = await ivyChecksum(path, suffix);
      if (decodeText(readFileSync(saved)).toLowerCase().replace(/\s/g, '').includes(sum)) return true;
      for (const each of [place, `${place}.${suffix}`]) this.access.forget(each);
      const problem = `${shown(place)} of ${labelOf(id)} does not match its .${suffix} file`;
      throw new GbpError(
        'checksum-mismatch',
        problem,
        'Try again. If it stays so, tell whoever keeps that repository.',
      );
    }
    return false;
  }
}
