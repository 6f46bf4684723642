import type { GbpError, Plugin, Setting } from '@gbp-ts/core';

/** What became of one plugin. */
export interface PluginReport {
  /** A package's name, or a path as `gbp.conf` has it. */
  readonly specifier: string;
  /** The line that names it. A built-in plugin has none. */
  readonly setting?: Setting;
  readonly version?: string;
  readonly entry?: string;
  readonly plugin?: Plugin;
  /** Why it is missing. */
  readonly problem?: GbpError;
  /** `GBP_SAFE` keeps it out. */
  readonly ignored?: true;
}
