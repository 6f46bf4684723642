import { readdirSync, readFileSync } from 'node:fs';

const running = new Set<number>();

/** Remembers a child until `ended`, so that a signal can be passed on to it. */
export function trackChild(pid: number | undefined, ended: Promise<unknown>): void {
  if (pid === undefined) return;
  running.add(pid);
  const forget = (): boolean => running.delete(pid);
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
export function signalChildren(signal: NodeJS.Signals): void {
  for (const pid of [...running].flatMap(withDescendants)) {
    try {
      process.kill(pid, signal);
    } catch {
      // It has ended, or runs as root under sudo, which relays the signal itself.
    }
  }
}
