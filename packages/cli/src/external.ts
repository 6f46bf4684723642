import { spawn } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { constants } from 'node:os';
import { findProgram } from '@gbp-ts/core';
import { startWitness, type Registry } from '@gbp-ts/core/host';
import { relayedSignals } from './signals.ts';

/** The program `gbp-NAME` on PATH. `gbp-ts` is this one. */
export function findExternal(name: string): string | undefined {
  return /^\w[\w.+-]*$/.test(name) && name !== 'ts' ? findProgram(`gbp-${name}`) : undefined;
}

/** Whether no plugin holds the name, or only a built-in command that yields it. */
export function isFree(registry: Registry, name: string): boolean {
  const command = registry.command(name);
  return !command || registry.yields(command);
}

function readableNamesIn(directory: string): string[] {
  try {
    return readdirSync(directory);
  } catch {
    return [];
  }
}

/** The paths of all such programs that can be reached, by command name. */
export function listExternals(registry: Registry): Map<string, string> {
  const files = (process.env.PATH ?? '').split(':').flatMap(readableNamesIn);
  const names = files.filter((file) => file.startsWith('gbp-')).map((file) => file.slice('gbp-'.length));
  return new Map(
    names.sort().flatMap((name) => {
      const path = isFree(registry, name) && findExternal(name);
      return path ? [[name, path]] : [];
    }),
  );
}

/** Runs it in our place: with our terminal and signals, and its exit code. */
export function runExternal(path: string, args: readonly string[]): Promise<number> {
  let witness = startWitness();
  const child = spawn(path, args, { stdio: 'inherit' });
  // A signal from the terminal has reached it already. We may hear of it only after a later one.
  const shared = new Set<NodeJS.Signals | null>();
  let relayed = Promise.resolve();
  const relay = (signal: NodeJS.Signals): void => {
    const cause = witness();
    relayed = relayed.then(async () => {
      shared.add(await cause);
      if (!shared.delete(signal)) child.kill(signal);
    });
    witness = startWitness();
  };
  for (const signal of relayedSignals) process.on(signal, relay);
  return new Promise<number>((resolve, reject) => {
    child.on('error', reject).on('exit', (status, signal) => {
      resolve(status ?? 128 + (signal ? constants.signals[signal] : 0));
    });
  }).finally(() => {
    for (const signal of relayedSignals) process.off(signal, relay);
    void witness();
  });
}
