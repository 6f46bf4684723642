import { hostname } from 'node:os';
import { GbpError } from '@gbp-ts/core';
import type { Settings } from '@gbp-ts/plugin-release/api';
import { matchesGlob } from './glob.ts';

/** This machine's names in lower case: without its domain, then with it. */
export function hostNames(): string[] {
  const full = hostname().toLowerCase();
  return [...new Set([full.replace(/\..*/, ''), full])];
}

/** Where the key is set, one of its patterns must match this machine. */
export function requireHost(settings: Settings, key: string, purpose: string): void {
  const allowed = settings.words(key);
  const matches = (pattern: string): boolean => hostNames().some((name) => matchesGlob(pattern.toLowerCase(), name));
  if (allowed.length === 0 || allowed.some(matches)) return;
  throw new GbpError(
    'wrong-host',
    `The host ${hostname()} may not ${purpose}; only ${allowed.join(', ')} may`,
    `Run the command there, or add this host to '${key}' in release.conf.`,
  );
}
