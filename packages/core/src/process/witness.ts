/** Ends its watch, and tells which signal had reached our whole process group. */
export type Witness = () => Promise<NodeJS.Signals | null>;

/**
 * Node does not say who sent a signal. A terminal signals the whole process group, and so also kills this idle process,
 * which `kill` with our id does not.
 */
export function startWitness(): Witness {
  const { spawn } = process.getBuiltinModule('node:child_process');
  const witness = spawn('/bin/cat', { env: {}, stdio: ['pipe', 'ignore', 'ignore'] });
  const cause = new Promise<NodeJS.Signals | null>((resolve) => {
    witness.on('error', () => resolve(null)).on('exit', (_status, signal) => resolve(signal));
  });
  return () => {
    witness.stdin.destroy();
    return cause;
  };
}
