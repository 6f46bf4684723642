import { spawn } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';

/** Ends its watch, and tells which signal had reached our whole process group. */
type Witness = () => Promise<NodeJS.Signals | null>;

const running = new Map<number, { readonly ended: Promise<unknown>; readonly witness: Witness | undefined }>();

/**
 * Node does not say who sent a signal. A terminal signals the whole process group, and so also kills this idle process,
 * which `kill` with our id does not.
 */
function startWitness(): Witness {
  const witness = spawn('/bin/cat', { env: {}, stdio: ['pipe', 'ignore', 'ignore'] });
  const cause = new Promise<NodeJS.Signals | null>((resolve) => {
    witness.on('error', () => resolve(null)).on('exit', (_status, signal) => resolve(signal));
  });
  return () => {
    witness.stdin.destroy();
    return cause;
  };
}

/**
 * Remembers a child until `ended`, so that a signal can be passed on to it.
 * @param countsSignals Whether it may take a second signal as an order to stop without cleaning up, as builders do.
 */
export function trackChild(pid: number | undefined, ended: Promise<unknown>, countsSignals = false): void {
  if (pid === undefined) return;
  const witness = countsSignals ? startWitness() : undefined;
  running.set(pid, { ended, witness });
  const forget = (): void => {
    running.delete(pid);
    void witness?.();
  };
  ended.then(forget, forget);
}

let failures = 0;

export function noteExit(exitCode: number): void {
  if (exitCode !== 0) failures++;
}

/** How many children have failed so far. */
export const failedChildren = (): number => failures;

/** Calls `handle` as each child that is running now ends. */
export function afterEachChild(handle: () => void): void {
  for (const { ended } of running.values()) ended.then(handle, handle);
}

function withDescendants(pid: number): number[] {
  try {
    const tasks = `/proc/${String(pid)}/task`;
    const children = readdirSync(tasks).flatMap(
      (task) => readFileSync(`${tasks}/${task}/children`, 'latin1').match(/\d+/g) ?? [],
    );
    return [pid, ...children.map(Number).flatMap(withDescendants)];
  } catch {
    return [pid];
  }
}

/** Signals descendants too, since the shell that runs a hook or builder passes nothing on. */
function signalFamily(child: number, signal: NodeJS.Signals): void {
  for (const pid of withDescendants(child)) {
    try {
      process.kill(pid, signal);
    } catch {
      // It has ended, or runs as root under sudo, which relays the signal itself.
    }
  }
}

/** Passes on a signal that we got, except to a hook or builder that got it with us. */
export function signalChildren(signal: NodeJS.Signals): void {
  for (const [pid, { witness }] of running) {
    void Promise.resolve(witness?.()).then((shared) => {
      if (shared !== signal && running.has(pid)) signalFamily(pid, signal);
    });
  }
}
