import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { formatColumns } from '@gbp-ts/core';
import { requiredModule } from '../arguments.ts';
import { fileNameOf, idOf } from '../ivy/names.ts';
import type { Descriptor } from '../ivy/types.ts';
import { distinctFiles } from '../ivy/usage.ts';
import type { ContextWith, showOptions } from '../options.ts';
import { readableTime } from '../report/wording.ts';
import { openSite } from '../site.ts';
import type { SourceFacts } from '../store/build-record.ts';
import { installedNow, installHistory, type InstallRecord } from '../store/install-record.ts';
import { ownFiles } from '../store/layout.ts';
import type { Store } from '../store/store.ts';
import { releaseLabel, summarize, type Summary } from './summary.ts';

/** Here `installed` is about the whole module, and `history` about this revision. */
interface Details extends Summary {
  readonly source: SourceFacts | undefined;
  readonly category: string | undefined;
  readonly directory: string;
  readonly report: string | undefined;
  readonly artifacts: readonly { readonly file: string; readonly sha256: string | undefined }[];
  readonly dependencies: readonly Readonly<Record<'organisation' | 'name' | 'revision', string>>[];
  readonly history: readonly InstallRecord[];
}

function detailsOf(store: Store, descriptor: Descriptor): Details {
  const record = store.record(descriptor);
  const history = installHistory(store, descriptor);
  const directory = store.directoryOf(descriptor);
  return {
    ...summarize(store, descriptor, installedNow(history)),
    source: record?.source,
    category: record?.category,
    directory,
    report: [join(directory, ownFiles.report)].find(existsSync),
    artifacts: distinctFiles(descriptor.artifacts)
      .map(fileNameOf)
      .map((file) => ({ file, sha256: record?.sha256[file] })),
    dependencies: descriptor.dependencies.map(({ organisation, name, constraint }) => ({
      organisation,
      name,
      revision: constraint,
    })),
    history: history.filter(({ revision }) => revision === descriptor.revision),
  };
}

function installRow({ environment, host, revision, action, time, installer }: InstallRecord): string[] {
  return [environment, host, revision, `${action} at ${readableTime(time)} by ${installer}`];
}

function render(details: Details): string[] {
  const { release, source } = details;
  const facts = Object.entries({
    Module: `${details.organisation}#${details.module}`,
    Revision: details.revision,
    Version: details.version,
    Release: releaseLabel(details),
    'Update of': release?.updates,
    Built: release && `${readableTime(release.time)} by ${release.builder} on ${release.host}`,
    Tag: release?.tag,
    Sources: source?.location,
    Branch: source?.branch,
    Commit: source?.commit,
    Category: details.category,
    Report: details.report,
  });
  const lists = Object.entries({
    Artifacts: details.artifacts.map(({ file, sha256 }) => [file, sha256 ? `sha256 ${sha256}` : '']),
    Dependencies: details.dependencies.map((dependency) => [idOf(dependency), dependency.revision]),
    'Installed now': details.installed.map(installRow),
    'Installs of this revision': details.history.map(installRow),
  });
  return [
    ...formatColumns(facts.flatMap(([term, value]) => (value ? [[`${term}:`, value]] : []))),
    ...lists.flatMap(([title, rows]) => (rows.length > 0 ? ['', `${title}:`, ...formatColumns(rows, '  ')] : [])),
  ];
}

export function run(context: ContextWith<typeof showOptions>): void {
  const name = requiredModule(context);
  const { store } = openSite(context);
  const module = store.moduleNamed(name);
  const newest = store.newestRelease(module) ? 'latest.release' : store.revisions(module)[0]?.revision;
  const details = detailsOf(store, store.revisionNamed(module, context.options.version ?? newest));
  if (context.options.json) context.log.printJson(details, { nulls: true });
  else context.log.print(render(details).join('\n'));
}
