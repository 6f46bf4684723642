import { describePlace, GbpError, throwProblems, type Plugin, type Setting } from '@gbp-ts/core';
import { createLogger, Registry } from '@gbp-ts/core/host';
import { ownPlugin } from '../commands/index.ts';
import { warnOf } from '../report.ts';
import type { Site } from '../site.ts';
import { addBuiltIn, builtInPackages } from './built-in.ts';
import { pluginSettings } from './settings.ts';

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

interface LoadOptions {
  /** The section of `gbp.conf` to take plugins from, besides `[DEFAULT]`. Without one, all of them. */
  readonly section?: string;
  /** Whether the repository's trusted plugins run. If not, their declarations come from the trust records. */
  readonly runTrusted: boolean;
}

/** The plugins of one run. It starts with the built-in ones. */
export class Host {
  readonly registry = new Registry();
  readonly own: Plugin = ownPlugin(this);
  readonly reports: PluginReport[];

  constructor(packages: readonly string[] = builtInPackages) {
    this.registry.add(this.own);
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
    if (settings.length === 0) return;
    const { loadPlugins } = await import('./load.ts');
    this.reports.push(...(await loadPlugins(this.registry, site, settings, runTrusted)));
  }

  /** Refuses to go on without a plugin that was asked for, which may be a gate. No command needs another built-in. */
  requireConfigured(): void {
    throwProblems(this.reports.flatMap(({ setting, problem }) => (setting && problem) ?? []));
    warnOf(this.problems);
    for (const { ignored, setting, specifier } of this.reports) {
      if (!ignored || !setting) continue;
      createLogger().warn(`${describePlace(setting)}: ignoring the plugin '${specifier}': GBP_SAFE is set`);
    }
  }
}
