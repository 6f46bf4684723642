import { posix } from 'node:path';
import { splitNul, type Repository, type TreeChange } from '@gbp-ts/core';
import type { UpdateReview } from './result.ts';

const licenceFile =
  /(^|\/)(licen[cs]es\/|((un)?licen[cs]es?|copying\d*|copyright|notice|authors|patents)([-._][^/]*)?$)|[-._]licen[cs]e(\.(txt|md))?$/i;
const sourceCode = /\.([ch](pp|xx)?|cc|go|java|[jt]s|pl|pm|py|rb|rs|php|png|svg)$/;
const buildFile = new RegExp(
  `^(${[
    String.raw`configure(\.ac|\.in)?|(GNU)?[Mm]akefile(\.am|\.PL)?|CMakeLists\.txt|.*\.(cmake|pro|gemspec|cabal|opam)`,
    String.raw`meson(\.build|\.options|_options\.txt)|SConstruct|wscript|Build\.PL|cpanfile|Rakefile|Gemfile|DESCRIPTION`,
    String.raw`setup\.(py|cfg)|pyproject\.toml|requirements.*\.txt|(package|composer)\.json|Cargo\.toml|build\.rs|go\.mod`,
    String.raw`(pom|build)\.xml|build\.(gradle(\.kts)?|zig)|dune-project|mix\.exs|rebar\.config|BUILD(\.bazel)?`,
  ].join('|')})$`,
);

/** No person writes lines this long on average. */
const minifiedLineLength = 250;

async function isMinified(repository: Repository, { path, after }: TreeChange): Promise<boolean> {
  if (/[.-]min\.([cm]?js|css)$/.test(String(path))) return true;
  const content = after && /\.([cm]?js|css)$/.test(String(path)) && (await repository.readObject(after.id))?.content;
  if (!content) return false;
  const sample = content.toString('latin1', 0, 1 << 16);
  return sample.length > 1000 && sample.length / sample.split('\n').length > minifiedLineLength;
}

/** The new files that git takes for binary, or that `.gitattributes` calls so. */
async function addedBinaries(repository: Repository, from: string, to: string): Promise<Set<string>> {
  const { stdout } = await repository.git([
    'diff-tree',
    '-r',
    '-z',
    '--no-renames',
    '--numstat',
    '--diff-filter=A',
    from,
    to,
  ]);
  return new Set(splitNul(stdout).flatMap((record) => /^-\t-\t(.*)/s.exec(String(record))?.[1] ?? []));
}

async function hasNulByte(repository: Repository, { after }: TreeChange): Promise<boolean> {
  return (after && (await repository.readObject(after.id))?.content.includes(0)) === true;
}

/** Sorts out of upstream's changes what bears on `debian/copyright`, the build and the rules on source code. */
export async function review(repository: Repository, from: string, to: string): Promise<UpdateReview> {
  const changes = (await repository.diffTrees(from, to)).filter(
    ({ path, before, after }) => !String(path).startsWith('debian/') && before?.id !== after?.id,
  );
  const moved = new Set(changes.flatMap(({ before }) => before?.id ?? []));
  const added = changes.filter(({ before, after }) => !before && after && !moved.has(after.id));
  const suspects = added.length > 0 ? await addedBinaries(repository, from, to) : new Set();
  const binary: TreeChange[] = [];
  for (const change of added) {
    if (suspects.has(String(change.path)) && (await hasNulByte(repository, change))) binary.push(change);
  }
  const minified = await Promise.all(added.map((change) => isMinified(repository, change)));
  const names = (some: readonly TreeChange[]): string[] => some.map(({ path }) => String(path));
  // The build files at the top say most.
  const depth = (path: string): number => path.split('/').length;
  return {
    licence: names(changes).filter((path) => licenceFile.test(path) && !sourceCode.test(path)),
    build: names(changes)
      .filter((path) => buildFile.test(posix.basename(path)))
      .sort((left, right) => depth(left) - depth(right)),
    binary: names(binary),
    minified: names(added.filter((_, index) => minified[index])),
  };
}
