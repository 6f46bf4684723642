import type { Artifact, RevisionId } from '../ivy/types.ts';

export type Tokens = Readonly<Record<string, string | undefined>>;

/** @param isMaven In Maven's layout, each part of an organisation's name is a folder. */
export function tokensOf(id: RevisionId, artifact: Artifact, isMaven: boolean): Tokens {
  const orgPath = id.organisation.replaceAll('.', '/');
  const organisation = isMaven ? orgPath : id.organisation;
  const { name, type, ext, classifier, extra } = artifact;
  const ofModule = { organisation, organization: organisation, orgPath, module: id.name, revision: id.revision };
  return { conf: 'default', ...extra, ...ofModule, artifact: name, originalname: name, type, ext, classifier };
}

/** Fills each `[token]`. A part in parentheses is left out if its token has no value. */
export function fillPattern(pattern: string, tokens: Tokens): string {
  const fill = (text: string): string => text.replace(/\[(\w+)\]/g, (whole, name: string) => tokens[name] ?? whole);
  return pattern.replace(/\(([^()[\]]*\[(\w+)\][^()]*)\)|\[\w+\]/g, (whole, optional?: string, name?: string) => {
    if (optional === undefined) return fill(whole);
    return tokens[name ?? ''] ? fill(optional) : '';
  });
}

/** The folder whose names tell a module's revisions, and how to read a revision from such a name. */
export function revisionListing(
  pattern: string,
  tokens: Tokens,
): { folder: string; revisionIn: (name: string) => string | undefined } | undefined {
  const mark = '\0';
  const path = fillPattern(pattern, { ...tokens, revision: mark });
  if (!path.includes(mark)) return undefined;
  const start = path.lastIndexOf('/', path.indexOf(mark)) + 1;
  const [name = ''] = path.slice(start).split('/');
  const [first, ...rest] = name.split(mark).map((part) => part.replace(/[^\w]/g, '\\$&'));
  const shape = new RegExp(`^${first ?? ''}(.+)${rest.join('\\1')}$`);
  return { folder: path.slice(0, start), revisionIn: (each) => shape.exec(each)?.[1] };
}
