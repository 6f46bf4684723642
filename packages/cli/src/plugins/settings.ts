import type { Config, Setting } from '@gbp-ts/core';

/** The `plugins` lines, the weakest first. Unlike other settings they add up, so that no file hides another's. */
export function pluginSettings(config: Config, section?: string): Setting[] {
  if (section !== undefined) return config.getAll(section, 'plugins').reverse();
  return config.files.flatMap(({ sections, tracked }) =>
    [...sections.values()].flatMap(({ entries }) => {
      const entry = entries.get('plugins');
      return entry ? [{ ...entry, tracked }] : [];
    }),
  );
}
