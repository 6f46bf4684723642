import { closeSync, openSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Writable } from 'node:stream';
import { sha256File } from '../files.ts';
import { readLimit } from '../limits.ts';
import { withProgress, type Amount } from '../log/progress.ts';
import type { Context } from '../plugin/types.ts';
import { dialectsFor, writeBase } from './base.ts';
import type { StoredTarball } from './branch.ts';
import { badDelta, readDeltaFile, readStoredDelta, type DeltaFile } from './delta-file.ts';
import { restoreWithProgram } from './fallback.ts';
import { parseManifest } from './manifest.ts';
import { readTreeFiles, storedTree, type TreeFiles } from './trees.ts';
import { parseRecipe, startCompressor, type Recipe } from './wrapper/recipe.ts';
import { applyPatch, applyWhileWriting, type Patch } from './xdelta.ts';

interface Plan {
  readonly names: readonly string[];
  readonly patch: Patch;
  readonly recipe?: Recipe;
  /** Mends the compressor's output. */
  readonly finalPatch?: Patch;
}

async function readPlan(context: Context<unknown>, { text, files }: DeltaFile, name: string): Promise<Plan> {
  const program = ({ 2: 'xdelta', 3: 'xdelta3' } as const)[Number(text.version)];
  if (text.type !== 'tar' || !files.manifest || !files.delta) throw badDelta(name, 'the delta lacks some of its parts');
  if (!program) throw badDelta(name, `the delta has the unknown format version '${text.version ?? ''}'`);
  const most = readLimit(context.env, 'GBPTS_MAX_FILE_BYTES');
  if (statSync(files.manifest).size > most)
    throw badDelta(name, `its manifest has more than ${most} bytes, the limit in GBPTS_MAX_FILE_BYTES`);
  const names = parseManifest(readFileSync(files.manifest));
  const outside = names.find((listed) => /(^|\/)\.\.(\/|$)|^\/|\0/.test(listed));
  if (outside) throw badDelta(name, `its manifest lists ${JSON.stringify(outside)}, which is outside the tree`);
  const plan = { names, patch: { program, path: files.delta } };
  if (!files.wrapper) return plan;

  const wrapper = await readDeltaFile(context, files.wrapper, name);
  const recipe = parseRecipe(wrapper.text);
  if (!recipe) throw badDelta(name, 'the delta asks for an unknown compressor or option');
  if (!wrapper.files.delta) return { ...plan, recipe };
  const finalProgram = ({ 3: 'xdelta', 4: 'xdelta3' } as const)[Number(wrapper.text.version)];
  if (!finalProgram) throw badDelta(name, `its wrapper has the unknown format version '${wrapper.text.version ?? ''}'`);
  return { ...plan, recipe, finalPatch: { program: finalProgram, path: wrapper.files.delta } };
}

/** Lets `patch` write to a file, through the compressor if there is one. Returns whether the patch fitted. */
async function save(
  context: Context<unknown>,
  path: string,
  recipe: Recipe | undefined,
  patch: (destination: number | Writable) => Promise<boolean>,
): Promise<boolean> {
  const stdout = openSync(path, 'w');
  try {
    if (!recipe) return await patch(stdout);
    const compressor = startCompressor(context, recipe, { stdout });
    const patched = patch(compressor.stdin).finally(() => compressor.stdin.destroy());
    // When the compressor fails, the pipe to it breaks, which explains nothing.
    await Promise.allSettled([compressor.done, patched]);
    await compressor.done;
    return await patched;
  } finally {
    closeSync(stdout);
  }
}

async function restoreDirectly(
  context: Context<unknown>,
  plan: Plan,
  files: TreeFiles,
  path: string,
): Promise<boolean> {
  const { names, patch, recipe, finalPatch } = plan;
  const directory = context.effects.temporaryDirectory();
  const [base, compressed] = [join(directory, 'base'), finalPatch ? join(directory, 'compressed') : path];
  for (const dialect of dialectsFor(names)) {
    const write = writeBase.bind(undefined, context, { names, files, dialect }, base);
    if (!(await save(context, compressed, recipe, (to) => applyWhileWriting(context, patch, base, write, to))))
      continue;
    if (!finalPatch) return true;
    return save(
      context,
      path,
      undefined,
      async (to) => (await applyPatch(context, finalPatch, compressed, to).done).exitCode === 0,
    );
  }
  return false;
}

async function restore(context: Context<unknown>, stored: StoredTarball, path: string): Promise<void> {
  const { repository } = context;
  const listed = storedTree(repository, stored).then((tree) => readTreeFiles(repository, tree));
  const [delta, files] = await Promise.all([readStoredDelta(context, stored), listed]);
  const plan = await readPlan(context, delta, stored.name);
  // Older deltas have no checksum of the whole.
  const { sha256sum } = delta.text;
  const isRight = async (): Promise<boolean> => !sha256sum || (await sha256File(path)) === sha256sum;
  // A program's arguments cannot carry a name that is not UTF-8.
  const isDirect = !JSON.stringify(plan.recipe ?? {}).includes('\ufffd');
  if (isDirect && (await restoreDirectly(context, plan, files, path)) && (await isRight())) return;
  await restoreWithProgram(context, stored, path, isRight);
}

/** Writes a stored tarball to the file `path`, which should be a temporary one. */
export function restoreTarball(context: Context<unknown>, stored: StoredTarball, path: string): Promise<void> {
  const measure = (): Amount => ({ done: statSync(path, { throwIfNoEntry: false })?.size ?? 0, unit: 'bytes' });
  return withProgress(context.log, `Restoring ${stored.name}`, () => restore(context, stored, path), measure);
}

/** Whether the file `path` is the stored tarball, byte for byte. */
export async function matchesStoredTarball(
  context: Context<unknown>,
  stored: StoredTarball,
  path: string,
): Promise<boolean> {
  const [actual, { text }] = await Promise.all([sha256File(path), readStoredDelta(context, stored)]);
  if (text.sha256sum) return actual === text.sha256sum;
  const restored = join(context.effects.temporaryDirectory(), 'restored');
  await restoreTarball(context, stored, restored);
  return actual === (await sha256File(restored));
}
