import { findProgram, splitShell } from '@gbp-ts/core';
import type { Release } from '../contributions.ts';
import type { System } from '../version/declaration.ts';

export type Command = readonly string[];

/** How an exported tree is built. */
export interface Recipe {
  /** What messages call it. */
  readonly title: string;
  /** The build system that names the files after the version in the sources. */
  readonly system?: System;
  /** Each is a program and its arguments. */
  readonly commands: readonly Command[];
  /** Programs that the commands call in turn. */
  readonly needs?: readonly string[];
  /** The folders in which the commands leave files to publish, from the top of the sources. */
  readonly outputs: readonly string[];
  /** Whether they must leave some. Otherwise the tree itself may be the release. */
  readonly makesTarball: boolean;
  /** The tool asks git which files there are, or which version this is. */
  readonly needsRepository?: boolean;
}

export type BuildRequest = Pick<Release, 'context' | 'settings' | 'mode' | 'name'>;

/** A program with its options, as a setting gives it. A path may hold spaces. */
export function commandOf({ context, settings }: BuildRequest, key: string, fallback: string): string[] {
  const value = settings.command(key) ?? fallback;
  if (!value.includes('/') || !findProgram(value, context.env)) return splitShell(value);
  return [settings.path(key) ?? value];
}
