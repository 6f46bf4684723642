import type { Context } from '@gbp-ts/core';
import { configMistakes, resolveOptions } from '@gbp-ts/core/host';
import type { Host } from '../../../plugins/host.ts';
import { checkRanges, installedManifest } from '../../../plugins/ranges.ts';
import { ok, problemsOf, warning, type Finding } from '../findings.ts';

export function* checkConfiguration({ config, env }: Context<unknown>, host: Host): Iterable<Finding> {
  const { registry } = host;
  const vocabulary = registry.vocabulary();
  yield ok(
    config.files.length > 0 ? `Read ${config.files.map(({ path }) => path).join(', ')}` : 'There is no gbp.conf',
  );
  for (const mistake of configMistakes(config, [...vocabulary.sections], vocabulary, env)) yield warning(mistake);
  for (const { section, options } of registry.commands) {
    for (const [name, option] of Object.entries(options)) {
      try {
        const { warnings } = resolveOptions({ [name]: option }, { section, flags: new Map(), config, env });
        yield* warnings.map((message) => warning(message));
      } catch (error) {
        yield* problemsOf(error);
      }
    }
  }
  yield* host.problems.flatMap(problemsOf);
  for (const { specifier, setting, plugin } of host.reports) {
    if (plugin && !setting) checkRanges(specifier, installedManifest(specifier));
  }
}
