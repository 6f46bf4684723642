import { formatColumns } from '@gbp-ts/core';
import { optionalModule } from '../arguments.ts';
import type { ModuleId } from '../ivy/types.ts';
import type { ContextWith, listOptions } from '../options.ts';
import { readableTime } from '../report/wording.ts';
import { openSite } from '../site.ts';
import { installedNow, installHistory } from '../store/install-record.ts';
import type { Store } from '../store/store.ts';
import { releaseLabel, summarize, type Summary } from './summary.ts';

/** @param all Otherwise only the newest revision, the newest release, and those that are installed somewhere. */
function summariesOf(store: Store, module: ModuleId, all: boolean): Summary[] {
  const installed = installedNow(installHistory(store, module));
  const newestRelease = store.newestRelease(module)?.revision;
  return store.revisions(module).flatMap((id, index) => {
    const places = installed.filter(({ revision }) => revision === id.revision);
    const isWanted = all || index === 0 || id.revision === newestRelease || places.length > 0;
    return isWanted ? summarize(store, id, places) : [];
  });
}

function rowOf(summary: Summary): string[] {
  const { organisation, module, revision, release, installed } = summary;
  const places = installed.map(({ environment, host }) => `${environment} on ${host}`).join(', ');
  const built = release ? `${readableTime(release.time)} by ${release.builder}` : '';
  return [`${organisation}#${module}`, revision, releaseLabel(summary), built, places];
}

export function run(context: ContextWith<typeof listOptions>): void {
  const name = optionalModule(context);
  const { store } = openSite(context);
  const modules = name === undefined ? store.modules() : [store.moduleNamed(name)];
  const summaries = modules.flatMap((module) => summariesOf(store, module, name !== undefined));
  const heading = ['MODULE', 'REVISION', 'RELEASE', 'BUILT', 'INSTALLED'];
  if (context.options.json) context.log.printJson(summaries, { nulls: true });
  else if (summaries.length === 0) context.log.info(`${store.root} has no modules yet`);
  else context.log.print(formatColumns([heading, ...summaries.map(rowOf)]).join('\n'));
}
