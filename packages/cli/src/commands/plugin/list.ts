import { describePlace, type Context, type Plugin } from '@gbp-ts/core';
import { listExternals } from '../../external.ts';
import type { Host } from '../../plugins/host.ts';
import type { PluginReport } from '../../plugins/plugin-report.ts';
import { installedManifest } from '../../plugins/ranges.ts';
import { siteOf } from '../../site.ts';

interface Listing {
  readonly name: string;
  readonly version?: string;
  readonly source: string;
  /** `built-in`, `PATH`, or the line of `gbp.conf` that names it. */
  readonly origin: string;
  readonly state: 'loaded' | 'untrusted' | 'ignored' | 'failed';
  readonly problem?: string;
  readonly adds: Readonly<Record<string, readonly string[]>>;
}

function additions({ commands = {}, options = {}, hooks = {}, contributes = {} }: Partial<Plugin>): Listing['adds'] {
  const tables = Object.entries({ commands, options, hooks, contributes });
  return Object.fromEntries(tables.map(([kind, table]) => [kind, Object.keys(table)]));
}

function stateOf({ problem, ignored }: PluginReport): Listing['state'] {
  if (problem) return problem.code === 'plugin-not-trusted' ? 'untrusted' : 'failed';
  return ignored ? 'ignored' : 'loaded';
}

function listingOf(report: PluginReport): Listing {
  const { specifier, setting, plugin, problem } = report;
  return {
    name: plugin?.name ?? specifier,
    version: !setting && plugin ? installedManifest(specifier).version : report.version,
    source: report.entry ?? specifier,
    origin: setting ? describePlace(setting) : 'built-in',
    state: stateOf(report),
    problem: problem ? `${problem.message}. ${problem.remedy}` : report.ignored && 'GBP_SAFE is set.',
    adds: additions(plugin ?? {}),
  };
}

function render({ name, version, source, origin, state, problem, adds }: Listing): string {
  const title = [name, version, state !== 'loaded' && `(${state})`].filter(Boolean).join(' ');
  const added = Object.entries(adds).map(([kind, names]) => names.length > 0 && `${kind}: ${names.join(', ')}`);
  return [title, `source: ${source} (${origin})`, ...added, problem].filter(Boolean).join('\n  ');
}

export async function run(context: Context<{ readonly json: boolean }>, caller: Host): Promise<void> {
  const host = await caller.withConfigured(siteOf(context), { runTrusted: true });
  const externals = [...listExternals(host.registry)];
  const listings: Listing[] = [
    ...[{ specifier: '@gbp-ts/cli', plugin: host.own }, ...host.reports].map(listingOf),
    ...externals.map(([name, source]): Listing => {
      return { name, source, origin: 'PATH', state: 'loaded', adds: { ...additions({}), commands: [name] } };
    }),
  ];
  if (context.options.json) context.log.printJson(listings);
  else context.log.print(listings.map(render).join('\n'));
}
