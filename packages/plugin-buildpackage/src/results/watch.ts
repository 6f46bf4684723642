import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { errorCode, lstatIfPresent } from '@gbp-ts/core';
import { parseFirstParagraph } from '@gbp-ts/core/control';
import { withoutEpoch } from '@gbp-ts/core/version';
import type { BuildResult } from '../builders/types.ts';
import { sourceInDirectory } from '../source.ts';

function readableNamesIn(directory: string): string[] {
  try {
    return readdirSync(directory);
  } catch (error) {
    if (errorCode(error) === 'ENOENT' || errorCode(error) === 'EACCES') return [];
    throw error;
  }
}

/** The files that describe a build, each with a stamp that changes when it is written again. */
function stampsIn(directories: readonly string[]): Map<string, string> {
  const paths = directories.flatMap((directory) =>
    readableNamesIn(directory).flatMap((name) => (/\.(changes|dsc|build)$/.test(name) ? [join(directory, name)] : [])),
  );
  return new Map(paths.map((path) => [path, String(lstatIfPresent(path)?.ctimeNs)]));
}

/** The files that a `.changes` or `.dsc` names. */
function listedIn(path: string): string[] {
  const content = readFileSync(path);
  // A builder that only pretends may leave any text there.
  if (!/^files:/im.test(String(content))) return [];
  const names = parseFirstParagraph(content, path).lines('Files');
  return names.map((line) => join(dirname(path), basename(line.trim().split(/\s+/).at(-1) ?? '')));
}

/**
 * Notes what the directories hold, and returns a function that says what the build of `tree` has added since.
 * Looking is surer than deducing a name from options that each builder spells differently.
 */
export function watchResults(tree: string, directories: readonly string[]): () => BuildResult {
  const before = stampsIn(directories);
  return () => {
    const written = [...stampsIn(directories)].flatMap(([path, stamp]) => (before.get(path) === stamp ? [] : [path]));
    if (written.length === 0) return { changesFile: undefined, files: [] };
    // Other packages may be building in the same place. The changelog is read now, as the builder may have changed it.
    const { name, version } = sourceInDirectory(tree);
    const stem = `${name}_${withoutEpoch(version)}`;
    const ours = written.filter((path) => basename(path) === `${stem}.dsc` || basename(path).startsWith(`${stem}_`));
    const changes = ours.filter((path) => path.endsWith('.changes'));
    const listed = ours.filter((path) => !path.endsWith('.build')).flatMap(listedIn);
    return {
      // pdebuild and sbuild may add a source-only file to the main one.
      changesFile: changes.find((path) => !path.endsWith('_source.changes')) ?? changes[0],
      files: [...new Set([...ours, ...listed])].filter(existsSync).sort(),
    };
  };
}
