import type { BinaryPackage, SourcePackage } from './control.ts';
import { meets, type Relation } from './relations.ts';

export interface Member {
  readonly name: string;
  readonly source: SourcePackage;
  /** Packages that it takes from apt, even if a module has them. */
  readonly fromApt: readonly string[];
}

/** A binary package under its own name, or under one that it provides. */
interface Offer {
  readonly member: Member;
  readonly binary: BinaryPackage;
  readonly version: string | undefined;
}

/** Works out which of a site's Debian packages need which. */
export class Needs {
  private readonly offers = new Map<string, Offer[]>();
  private readonly direct = new Map<Member, Offer[]>();
  private readonly edges = new Map<Member, Set<Member>>();

  constructor(members: readonly Member[]) {
    const offer = (name: string, each: Offer): unknown =>
      this.offers.set(name, [...(this.offers.get(name) ?? []), each]);
    const all = members.flatMap((member) => member.source.binaries.map((binary) => ({ member, binary })));
    // A real package comes before those that only provide its name.
    for (const each of all) offer(each.binary.name, { ...each, version: each.member.source.version });
    for (const each of all) for (const { name, version } of each.binary.provides) offer(name, { ...each, version });
    for (const member of members) {
      const offers = member.source.buildDepends.flatMap((alternatives) => this.offerFor(member, alternatives) ?? []);
      this.direct.set(member, offers);
      this.edges.set(member, new Set(offers.map((each) => each.member)));
    }
    for (const member of members) this.addInstallNeeds(member);
  }

  /** The names of the modules that must be built before this one. */
  of(member: Member): string[] {
    return [...(this.edges.get(member) ?? [])].map(({ name }) => name).sort();
  }

  /** The entries that name another module's package, and ask for a version that it does not have. */
  nearMisses(member: Member): { relation: Relation; offer: Offer }[] {
    const unmet = member.source.buildDepends.filter((alternatives) => !this.offerFor(member, alternatives));
    return unmet.flat().flatMap((relation) => {
      const offer = this.candidates(member, relation).find(({ binary }) => binary.name === relation.name);
      return offer ? { relation, offer } : [];
    });
  }

  /** A package that needs itself to build, as a compiler does, gets its earlier self from apt. */
  private candidates(asker: Member, { name, qualifier }: Relation): Offer[] {
    const isOurArchitecture = [undefined, 'any', 'native', asker.source.target.architecture].includes(qualifier);
    if (!isOurArchitecture || asker.fromApt.includes(name)) return [];
    return (this.offers.get(name) ?? []).filter(({ member }) => member !== asker);
  }

  /** The first alternative that a module meets. */
  private offerFor(asker: Member, alternatives: readonly Relation[]): Offer | undefined {
    for (const relation of alternatives) {
      const offer = this.candidates(asker, relation).find(({ version }) => meets(relation, version));
      if (offer) return offer;
    }
    return undefined;
  }

  private reaches(from: Member, to: Member): boolean {
    const reached = new Set([from]);
    for (const each of reached) {
      if (this.edges.get(each)?.has(to)) return true;
      for (const next of this.edges.get(each) ?? []) reached.add(next);
    }
    return false;
  }

  /**
   * A build dependency can be installed only with its own `Depends`. A module that these name is needed too, unless it
   * is built earlier anyway, or can only be built later.
   */
  private addInstallNeeds(member: Member): void {
    const installed = new Map(this.direct.get(member)?.map((offer) => [offer.binary, offer.member]));
    for (const [binary, owner] of installed) {
      for (const alternatives of binary.depends) {
        const offer = this.offerFor(member, alternatives);
        if (!offer || installed.has(offer.binary)) continue;
        const other = offer.member;
        const isEarlier = other === owner || this.reaches(owner, other) || this.reaches(member, other);
        if (!isEarlier && this.reaches(other, member)) continue;
        if (!isEarlier) this.edges.get(member)?.add(other);
        installed.set(offer.binary, other);
      }
    }
  }
}
