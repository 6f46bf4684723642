import { describePlace, GbpError, throwProblems, type Plugin } from '@gbp-ts/core';
import { createLogger, Registry } from '@gbp-ts/core/host';
import { warnOf } from '../report.ts';
import type { Site } from '../site.ts';
import { addBuiltIn, builtInPackages } from './built-in.ts';
import type { PluginReport } from './plugin-report.ts';
import { pluginSettings } from './settings.ts';

interface LoadOptions {
  /** The section of `gbp.conf` to take plugins from, besides `[DEFAULT]`. Without one, all of them. */
  readonly section?: string;
  /** Whether the repository's trusted plugins run. If not, their declarations come from the trust records. */
  readonly runTrusted: boolean;
}

/** The plugins of one run. It starts with the built-in ones. */
export class Host {
  readonly registry = new Registry();
  readonly own: Plugin;
  readonly reports: PluginReport[];
  /** By the lines that name their plugins. */
  private readonly registries = new Map<string, Registry>();
  private told = 0;

  /** @param ownPlugin Makes the executable's own commands, which are about the other plugins. */
  constructor(
    private readonly ownPlugin: (host: Host) => Plugin,
    packages: readonly string[] = builtInPackages,
  ) {
    this.own = ownPlugin(this);
    this.registry.add(this.own, { builtIn: true });
    this.reports = packages.map((specifier) => {
      const outcome = addBuiltIn(this.registry, specifier);
      return outcome instanceof GbpError ? { specifier, problem: outcome } : { specifier, plugin: outcome };
    });
  }

  get problems(): GbpError[] {
    return this.reports.flatMap(({ problem }) => problem ?? []);
  }

  /** Adds the plugins that `gbp.conf` names. One that fails is reported, and the others load. */
  async addConfigured(site: Site, { section, runTrusted }: LoadOptions): Promise<void> {
    const settings = pluginSettings(site.config, section);
    if (runTrusted) this.registries.set(JSON.stringify(settings), this.registry);
    if (settings.length === 0) return;
    const { loadPlugins } = await import('./load.ts');
    this.reports.push(...(await loadPlugins(this.registry, site, settings, runTrusted)));
  }

  /** A host of its own with those plugins. This one has some already if a plugin runs the command that asks. */
  async withConfigured(site: Site, options: LoadOptions): Promise<Host> {
    const other = new Host(this.ownPlugin);
    await other.addConfigured(site, options);
    return other;
  }

  /** The plugins of a command that another runs: those of its own section. Without a site, the built-in ones. */
  async registryFor(section: string, site: Site | undefined): Promise<Registry> {
    const key = JSON.stringify(site ? pluginSettings(site.config, section) : []);
    const known = this.registries.get(key);
    if (known) return known;
    const other = site ? await this.withConfigured(site, { section, runTrusted: true }) : new Host(this.ownPlugin);
    other.requireConfigured();
    this.registries.set(key, other.registry);
    return other.registry;
  }

  /** Tells of each problem once. */
  warnOfProblems(): void {
    warnOf(this.problems.slice(this.told));
    this.told = this.problems.length;
  }

  /** Refuses to go on without a plugin that was asked for, which may be a gate. No command needs another built-in. */
  requireConfigured(): void {
    throwProblems(this.reports.flatMap(({ setting, problem }) => (setting && problem) ?? []));
    this.warnOfProblems();
    for (const { ignored, setting, specifier } of this.reports) {
      if (!ignored || !setting) continue;
      createLogger().warn(`${describePlace(setting)}: ignoring the plugin '${specifier}': GBP_SAFE is set`);
    }
  }
}
