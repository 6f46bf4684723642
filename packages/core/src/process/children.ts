import { readdirSync, readFileSync } from 'node:fs';
import { startWitness, type Witness } from './witness.ts';

const running = new Map<number, { readonly ended: Promise<unknown>; readonly witness: Witness | undefined }>();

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
