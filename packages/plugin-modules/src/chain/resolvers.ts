import { isAbsolute, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { XmlElement } from '@rgrove/parse-xml';
import { childrenOf, elementsOf } from '../xml.ts';
import { isRemote } from './access.ts';

/** A repository on disk or behind HTTP. The patterns are whole paths or addresses. */
export interface Shelf {
  readonly ivyPatterns: readonly string[];
  readonly artifactPatterns: readonly string[];
  readonly isMaven: boolean;
}

export interface Chain {
  readonly members: readonly Resolver[];
  /** Whether the first member that has a match for a dynamic revision ends the search. */
  readonly returnFirst: boolean;
}

export type Resolver = Shelf | Chain;

export const mavenCentral = 'https://repo1.maven.org/maven2/';
const mavenPattern = '[organisation]/[module]/[revision]/[artifact]-[revision](-[classifier]).[ext]';

export function shelvesOf(resolver: Resolver): Shelf[] {
  return 'members' in resolver ? resolver.members.flatMap(shelvesOf) : [resolver];
}

/** Reads the elements under `<resolvers>`, and keeps those that have a name. */
export class ResolverReader {
  readonly named = new Map<string, Resolver>();

  constructor(
    private readonly folder: string,
    private readonly warn: (message: string) => void,
  ) {}

  read(element: XmlElement): Resolver | undefined {
    const { name, ref } = element.attributes;
    const resolver = ref === undefined ? this.define(element) : this.named.get(ref);
    if (!resolver) this.warn(`the resolver <${element.name}> '${name ?? ref ?? ''}' cannot be used, and is left out`);
    else if (name) this.named.set(name, resolver);
    return resolver;
  }

  private place(pattern: string): string {
    if (isRemote(pattern)) return pattern;
    const path = pattern.startsWith('file:/') ? fileURLToPath(pattern) : pattern.replace(/^file:/, '');
    return isAbsolute(path) ? path : join(this.folder, path);
  }

  private define(element: XmlElement): Resolver | undefined {
    const { name: kind, attributes } = element;
    const isSet = (flag: string, fallback = 'false'): boolean =>
      (attributes[flag] ?? fallback).toLowerCase() === 'true';
    const isMaven = isSet('m2compatible');
    if (kind === 'filesystem' || kind === 'url') {
      const patterns = (name: string): string[] =>
        childrenOf(element, name).map((each) => this.place(each.attributes.pattern ?? ''));
      return { ivyPatterns: patterns('ivy'), artifactPatterns: patterns('artifact'), isMaven };
    }
    if (kind === 'ibiblio') {
      const { root = mavenCentral, pattern = isMaven ? mavenPattern : '[module]/[type]s/[artifact]-[revision].[ext]' } =
        attributes;
      const patterns = [this.place(`${root.replace(/\/$/, '')}/${pattern}`)];
      return { ivyPatterns: isMaven && isSet('usepoms', 'true') ? patterns : [], artifactPatterns: patterns, isMaven };
    }
    if (kind !== 'chain' && kind !== 'dual') return undefined;
    const members = elementsOf(element).flatMap((each) => this.read(each) ?? []);
    if (kind === 'chain') return { members, returnFirst: isSet('returnFirst') };
    const [[files] = [], [artifacts] = []] = members.map(shelvesOf);
    return files && artifacts && { ...artifacts, ivyPatterns: files.ivyPatterns };
  }
}
