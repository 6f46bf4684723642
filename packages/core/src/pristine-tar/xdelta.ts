import { truncateSync, writeFileSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { GbpError } from '../errors.ts';
import type { Processes, RunningProcess, StartOptions } from '../process/types.ts';
import { readChunks } from '../tarball/files.ts';
import { readWindows } from './vcdiff.ts';

export interface Patch {
  readonly program: 'xdelta' | 'xdelta3';
  readonly path: string;
}

/** Where a patch's result goes. */
type Destination = StartOptions['stdout'];
type Starter = Pick<Processes, 'start'>;

const env = { XDELTA: undefined };
const decode = ['-d', '-c', '-D', '-R'];

/** xdelta3 reads this much of the base when it starts, and from then on a 32nd of it at a time. */
const cacheSize = 4 << 20;

/** How far apart a file may lie in the base and in the tarball, and still be found. */
const searchSize = 32 << 20;

/** It fails, perhaps part way, if `base` is not what the patch was made against. */
export function applyPatch(
  { start }: Starter,
  { program, path }: Patch,
  base: string,
  stdout: Destination,
): RunningProcess {
  const args = program === 'xdelta' ? ['patch', '--pristine', path, base, '-'] : [...decode, '-s', base, path];
  return start(program, args, { env, stdin: 'ignore', stdout, check: false });
}

/**
 * Applies a patch to a base that `write` has yet to make, and returns whether it fitted. xdelta3 gets each window of
 * the patch once the base has what that needs, so whatever consumes the result can start long before the base is whole.
 */
export async function applyWhileWriting(
  context: Starter,
  patch: Patch,
  base: string,
  write: (onWritten: (length: number) => void) => Promise<void>,
  stdout: Destination,
): Promise<boolean> {
  const windows = patch.program === 'xdelta3' ? readWindows(patch.path) : [];
  const reach = windows.reduce((most, window) => Math.max(most, window.reach), 0);
  writeFileSync(base, '');
  if (reach <= cacheSize) {
    await write(() => undefined);
    return (await applyPatch(context, patch, base, stdout).done).exitCode === 0;
  }

  // xdelta3 notes the length of the base at its start.
  truncateSync(base, reach);
  let [written, wake] = [0, (): void => undefined];
  const advance = (length: number): void => {
    written = length;
    wake();
  };
  const until = async (length: number): Promise<void> => {
    while (written < length) await new Promise<void>((resolve) => (wake = resolve));
  };
  async function* release(): AsyncGenerator<Buffer> {
    for (const [index, window] of windows.entries()) {
      await until(window.reach + cacheSize / 32);
      yield* readChunks(patch.path, { start: windows[index - 1]?.end ?? 0, end: window.end - 1 });
    }
  }
  async function apply(): Promise<boolean> {
    await until(cacheSize);
    // -W sets how much of the patch it waits for before it goes on.
    const args = [...decode, '-B', String(cacheSize), '-W', '16384', '-s', base];
    const child = context.start('xdelta3', args, { env, stdout, check: false });
    const [{ exitCode }] = await Promise.all([child.done, pipeline(release(), child.stdin).catch(() => undefined)]);
    return exitCode === 0;
  }
  const [, fitted] = await Promise.all([write(advance).finally(() => advance(Infinity)), apply()]);
  return fitted;
}

/** Writes an xdelta3 patch from one file to another, and proves that it gives the target. */
export async function makePatch(
  context: Starter,
  { base, patch, target }: Readonly<Record<'base' | 'patch' | 'target', string>>,
  name: string,
): Promise<void> {
  // -A keeps temporary names out of the patch. The small windows save memory, and keep a restore flowing.
  const args = ['-e', '-0', '-D', '-A', '-B', String(searchSize), '-W', String(1 << 20), '-s', base, target, patch];
  await context.start('xdelta3', args, { env, stdin: 'ignore' }).done;
  const comparing = context.start('cmp', ['-s', '-', target], { stdout: 'ignore', check: false });
  const applying = applyPatch(context, { program: 'xdelta3', path: patch }, base, comparing.stdin);
  comparing.stdin.destroy();
  const results = await Promise.all([applying.done, comparing.done]);
  if (results.every(({ exitCode }) => exitCode === 0)) return;
  throw new GbpError(
    'pristine-tar-unproven',
    `The delta that xdelta3 made does not restore ${name}`,
    'Check that the temporary directory has room and that xdelta3 works.',
  );
}
