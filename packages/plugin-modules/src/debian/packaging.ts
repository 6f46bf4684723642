import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { GbpError, parseIni, readIfPresent } from '@gbp-ts/core';
import { readTopEntry } from '@gbp-ts/core/changelog';
import type { Revision, Settings, Source } from '@gbp-ts/plugin-release/api';
import type { GitObject, GitQueries } from '../git-queries.ts';
import { gitUrlOf, localRepositoryOf, runGit } from '../git.ts';
import { sideBranch } from '../plan/history.ts';
import type { Site } from '../site.ts';
import { findHead } from '../sources.ts';

/** What a module's sources hold in `debian/`. */
export interface Packaging {
  readonly head: Revision;
  /** Nothing for the main line. */
  readonly branch: string | undefined;
  /** In git, the branch that `head` is the tip of, or `HEAD`. */
  readonly ref: string;
  readonly control: Buffer;
  /** The newest changelog entry, which throws if there is none. */
  readonly top: () => { readonly source: string; readonly version: string };
  /** The setting `debian-tag`, if the package has one. */
  readonly tagFormat?: string | undefined;
}

export interface Wanted {
  readonly branch: string | undefined;
  readonly needsBranch: boolean;
}

const files = ['ivy.xml', 'debian/control', 'debian/changelog'];
const usualBranches = [
  'master',
  'main',
  'debian/latest',
  'debian/sid',
  'debian/unstable',
  'debian/master',
  'debian',
  'HEAD',
];

function packagingOf(
  { location }: Source,
  place: Pick<Packaging, 'head' | 'branch' | 'ref' | 'tagFormat'>,
  [ivyFile, control, changelog = Buffer.alloc(0)]: readonly (Buffer | undefined)[],
): Packaging | undefined {
  if (ivyFile || !control) return undefined;
  return { ...place, control, top: () => readTopEntry(changelog, `${location}/debian/changelog`) };
}

function gbpSetting(configs: readonly (GitObject | undefined)[], key: string): string | undefined {
  const parsed = configs.flatMap((each) => (each ? parseIni(each.content, 'gbp.conf') : []));
  const values = ['buildpackage', 'git-buildpackage', 'DEFAULT'].flatMap((section) =>
    parsed.map(({ sections }) => sections.get(section)?.entries.get(key)?.value),
  );
  return values.find(Boolean);
}

const fullName = (branch: string): string => (branch === 'HEAD' ? branch : `refs/heads/${branch}`);

const configFiles = ['HEAD:debian/gbp.conf', 'HEAD:.gbp.conf'];

type ObjectReader = (names: readonly string[]) => Promise<(GitObject | undefined)[]>;

/** One question answers all that is asked of most repositories, whose main line is checked out. */
async function objectReader(git: GitQueries, folder: string): Promise<ObjectReader> {
  const tips = usualBranches.map((branch) => `${fullName(branch)}^{commit}`);
  const likely = [...configFiles, ...tips, ...files.map((file) => `HEAD:${file}`)];
  const answers = await git.objects(folder, likely);
  const known = new Map(likely.map((name, index) => [name, answers[index]]));
  for (const file of files) known.set(`${known.get('HEAD^{commit}')?.id ?? ''}:${file}`, known.get(`HEAD:${file}`));
  return async (names) =>
    names.every((name) => known.has(name)) ? names.map((name) => known.get(name)) : git.objects(folder, names);
}

/** The main line is the branch that `gitbranch` or `gbp.conf` names, or else the first usual one with a packaging. */
async function readFromGit(
  read: ObjectReader,
  settings: Settings,
  source: Source,
  wanted: Wanted,
): Promise<Packaging | undefined> {
  const configs = await read(configFiles);
  const tagFormat = gbpSetting(configs, 'debian-tag');
  const configured = settings.get('gitbranch');
  const lines = configured ? [configured] : [gbpSetting(configs, 'debian-branch') ?? [], usualBranches].flat();
  const named = [wanted.branch, configured];
  async function tipOf(ref: string): Promise<string | undefined> {
    const names = [fullName(ref), ...(named.includes(ref) ? [`refs/tags/${ref}`] : [])];
    return /\s/.test(ref) ? undefined : (await read(names.map((name) => `${name}^{commit}`))).find(Boolean)?.id;
  }
  async function at(ref: string, branch: string | undefined): Promise<Packaging | 'ivy' | undefined> {
    const id = await tipOf(ref);
    const contents = id ? (await read(files.map((file) => `${id}:${file}`))).map((each) => each?.content) : [];
    if (contents[0]) return 'ivy';
    return id ? packagingOf(source, { head: { id, ref: id }, branch, ref, tagFormat }, contents) : undefined;
  }

  let main: Packaging | 'ivy' | undefined;
  for (const line of lines) if ((main = await at(line, undefined))) break;
  if (main === 'ivy') return undefined;
  const side =
    wanted.branch === undefined || wanted.branch === main?.ref ? undefined : await at(wanted.branch, wanted.branch);
  if (side === 'ivy') return undefined;
  if (side) return main?.ref === 'HEAD' && main.head.id === side.head.id ? main : side;
  const required = wanted.needsBranch && wanted.branch !== main?.ref ? wanted.branch : undefined;
  const missing = main ? required : configured && !(await tipOf(configured)) && configured;
  if (!missing) return main;
  const problem = `There is no packaging on '${missing}' in ${source.location}`;
  throw new GbpError('source-branch-missing', problem, "Check the branch's name, and that it has debian/control.");
}

/** Nothing unless the sources have `debian/control` and no `ivy.xml`. */
export async function readPackaging(
  { context, git }: Site,
  settings: Settings,
  source: Source,
  wanted: Wanted,
): Promise<Packaging | undefined> {
  const readIn = async (folder: string): Promise<Packaging | undefined> =>
    readFromGit(await objectReader(git, folder), settings, source, wanted);
  const local = localRepositoryOf(settings);
  if (local) return readIn(local);

  const url = gitUrlOf(settings);
  const folder = context.effects.temporaryDirectory();
  const copy = join(folder, 'source');
  try {
    if (url) {
      await runGit(context, folder, ['clone', '--quiet', '--bare', '--depth=1', '--no-single-branch', '--', url, copy]);
      return await readIn(copy);
    }
    const { head, branch } = await findHead(source, wanted.branch, wanted.needsBranch);
    await source.export(head, copy);
    const contents = files.map((file) => readIfPresent(join(copy, file)));
    return packagingOf(source, { head, branch: sideBranch(settings, branch), ref: 'HEAD' }, contents);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
