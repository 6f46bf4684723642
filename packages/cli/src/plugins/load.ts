import { describePlace, errorMessage, GbpError, isSafeMode, type Plugin, type Setting } from '@gbp-ts/core';
import type { Registry } from '@gbp-ts/core/host';
import type { Site } from '../site.ts';
import { locatePlugin, requestsIn, type PluginRequest, type PluginSource } from './locate.ts';
import type { PluginReport } from './plugin-report.ts';

/** What may be done with a plugin, as far as can be told before any of them runs. */
interface Verdict extends PluginRequest {
  readonly source?: PluginSource;
  readonly runs?: boolean;
  readonly declarations?: Plugin;
  readonly trustedFiles?: readonly string[];
  readonly problem?: GbpError;
  readonly ignored?: true;
}

/** Says which line of which file brought the trouble in. */
function placed(error: unknown, { specifier, setting }: PluginRequest): GbpError {
  const place = `${describePlace(setting)}: `;
  if (!(error instanceof GbpError)) {
    const message = `${place}cannot read the plugin '${specifier}': ${errorMessage(error)}`;
    return new GbpError('plugin-unreadable', message, "Mend it, or take it out of 'plugins'.", { cause: error });
  }
  return error.message.startsWith(place) ? error : Object.assign(error, { message: place + error.message });
}

async function judgeStranger(source: PluginSource, { env }: Site, runTrusted: boolean): Promise<Partial<Verdict>> {
  const [{ contentOf }, trust] = await Promise.all([import('./content.ts'), import('./trust.ts')]);
  const { digest, files } = contentOf(source);
  const record = trust.readRecord(digest, env);
  if (record ?? trust.isTrustedByEnvironment(digest, env)) {
    return runTrusted ? { runs: true, trustedFiles: files } : { declarations: record?.declarations };
  }
  throw new GbpError(
    'plugin-not-trusted',
    `The repository names the plugin '${source.specifier}', which is new or has changed since you trusted it`,
    "Read it, then run 'gbp plugin trust'. To go without it, set GBP_SAFE=1. For CI, see 'gbp plugin trust --help'.",
  );
}

async function judge(requests: readonly PluginRequest[], site: Site, runTrusted: boolean): Promise<Verdict[]> {
  const verdicts: Verdict[] = [];
  // The user's own files come first: what they name needs no trust, even where the repository names it too.
  for (const request of requests.toSorted((a, b) => Number(a.setting.tracked) - Number(b.setting.tracked))) {
    if (request.setting.tracked && isSafeMode(site.env)) {
      verdicts.push({ ...request, ignored: true });
      continue;
    }
    let source: PluginSource | undefined;
    try {
      source = locatePlugin(request, site);
      if (verdicts.some((other) => other.source?.entry === source?.entry)) continue;
      const allowed = request.setting.tracked ? await judgeStranger(source, site, runTrusted) : { runs: true };
      verdicts.push({ ...request, source, ...allowed });
    } catch (error) {
      verdicts.push({ ...request, source, problem: placed(error, request) });
    }
  }
  return verdicts;
}

/** Adds to the registry each plugin that the settings name and that may run. */
export async function loadPlugins(
  registry: Registry,
  site: Site,
  settings: readonly Setting[],
  runTrusted: boolean,
): Promise<PluginReport[]> {
  const verdicts = await judge(requestsIn(settings), site, runTrusted);
  const importer = verdicts.some(({ runs }) => runs) ? await import('./import.ts') : undefined;
  const trusted = new Set(verdicts.flatMap(({ trustedFiles }) => trustedFiles ?? []));
  importer?.prepareImports(site.location instanceof GbpError ? '/' : site.location.root, trusted);

  const reports: PluginReport[] = [];
  for (const verdict of verdicts) {
    const { specifier, setting, source, problem, ignored } = verdict;
    const report = { specifier, setting, problem, ignored, entry: source?.entry, version: source?.manifest?.version };
    try {
      const plugin = verdict.runs && source ? await importer?.importPlugin(source) : verdict.declarations;
      if (plugin) registry.add(plugin);
      reports.push({ ...report, plugin });
    } catch (error) {
      reports.push({ ...report, problem: placed(error, verdict) });
    }
  }
  return reports;
}
