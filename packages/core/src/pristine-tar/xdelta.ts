import { GbpError } from '../errors.ts';
import type { Processes, RunningProcess } from '../process/types.ts';
import { compareWithFile } from './compare.ts';

/** Paths of files: `patch` turns `base` into `target`. */
interface Patching {
  readonly base: string;
  readonly patch: string;
  readonly target: string;
}

export type PatchProgram = 'xdelta' | 'xdelta3';

type Starter = Pick<Processes, 'start'>;

const options = { stdin: 'ignore', env: { XDELTA: undefined } } as const;

/** Its output is the target. It fails, perhaps part way, if `base` is not what the patch was made against. */
export function applyPatch({ start }: Starter, program: PatchProgram, base: string, patch: string): RunningProcess {
  const args =
    program === 'xdelta' ? ['patch', '--pristine', patch, base, '-'] : ['-d', '-c', '-D', '-R', '-s', base, patch];
  return start(program, args, { ...options, check: false });
}

/** Writes an xdelta3 patch, and proves that it gives the target. */
export async function makePatch(context: Starter, { base, patch, target }: Patching, name: string): Promise<void> {
  // -A keeps temporary names out of the patch, and -B halves the memory.
  const args = ['-e', '-0', '-D', '-A', '-B', String(32 << 20), '-s', base, target, patch];
  await context.start('xdelta3', args, options).done;
  const proof = applyPatch(context, 'xdelta3', base, patch);
  const [{ verdict }, { exitCode }] = await Promise.all([compareWithFile(proof.stdout, target), proof.done]);
  if (verdict === 'same' && exitCode === 0) return;
  throw new GbpError(
    'pristine-tar-unproven',
    `The delta that xdelta3 made does not restore ${name}`,
    'Check that the temporary directory has room and that xdelta3 works.',
  );
}
