import { closeSync, createWriteStream, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { sha256File } from '../files.ts';
import type { Context } from '../plugin/types.ts';
import type { RunningProcess } from '../process/types.ts';
import { dialectsFor, writeBase } from './base.ts';
import type { StoredTarball } from './branch.ts';
import { badDelta, readDeltaFile, readStoredDelta, type DeltaFile } from './delta-file.ts';
import { restoreWithProgram } from './fallback.ts';
import { parseManifest } from './manifest.ts';
import { readTreeFiles, storedTree } from './trees.ts';
import { parseRecipe, startCompressor, type Recipe } from './wrapper/recipe.ts';
import { applyPatch, type PatchProgram } from './xdelta.ts';

interface Patch {
  readonly program: PatchProgram;
  readonly path: string;
}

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

/** Sends a patch's result to a file, through the compressor if there is one. Returns whether the patch applied. */
async function save(
  context: Context<unknown>,
  patching: RunningProcess,
  path: string,
  recipe?: Recipe,
): Promise<boolean> {
  const stdout = openSync(path, 'w');
  const compressor = recipe && startCompressor(context, recipe, { stdout });
  closeSync(stdout);
  const copied = pipeline(patching.stdout, compressor?.stdin ?? createWriteStream(path));
  // When the compressor fails, the pipe to it breaks, which explains nothing.
  for (const result of await Promise.allSettled([patching.done, compressor?.done, copied])) {
    if (result.status === 'rejected') throw result.reason;
  }
  return (await patching.done).exitCode === 0;
}

async function restoreDirectly(context: Context<unknown>, plan: Plan, tree: string, path: string): Promise<boolean> {
  const { names, patch, recipe, finalPatch } = plan;
  const directory = context.effects.temporaryDirectory();
  const [base, compressed] = [join(directory, 'base'), finalPatch ? join(directory, 'compressed') : path];
  const files = await readTreeFiles(context.repository, tree);
  for (const dialect of dialectsFor(names)) {
    await writeBase(context.repository, { names, files, dialect }, base);
    if (!(await save(context, applyPatch(context, patch.program, base, patch.path), compressed, recipe))) continue;
    return !finalPatch || save(context, applyPatch(context, finalPatch.program, compressed, finalPatch.path), path);
  }
  return false;
}

/** Writes a stored tarball to the file `path`, which should be a temporary one. */
export async function restoreTarball(context: Context<unknown>, stored: StoredTarball, path: string): Promise<void> {
  const [delta, tree] = await Promise.all([readStoredDelta(context, stored), storedTree(context.repository, stored)]);
  const plan = await readPlan(context, delta, stored.name);
  // Older deltas have no checksum of the whole.
  const { sha256sum } = delta.text;
  const isRight = async (): Promise<boolean> => !sha256sum || (await sha256File(path)) === sha256sum;
  // A program's arguments cannot carry a name that is not UTF-8.
  const isDirect = !JSON.stringify(plan.recipe ?? {}).includes('\ufffd');
  if (isDirect && (await restoreDirectly(context, plan, tree, path)) && (await isRight())) return;
  await restoreWithProgram(context, stored, path, isRight);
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
