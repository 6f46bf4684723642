import { formatColumns } from '@gbp-ts/core';
import { readUnfinished } from '../pipeline/unfinished.ts';
import { choicesOf, type CommandContext } from '../project/choices.ts';
import { homesOf } from '../project/places.ts';
import type { Project } from '../project/project.ts';
import { findProjects, readArguments } from '../project/select.ts';
import { readReleaseRecords } from '../published/records.ts';

interface Entry {
  readonly package: string;
  readonly version: string;
  readonly status: 'released' | 'unfinished';
  readonly platform?: string | undefined;
  readonly revision?: string | undefined;
  readonly time?: string | undefined;
  readonly releaser?: string | undefined;
  /** The step at which an unfinished release is, or the last that it finished. */
  readonly step?: string | undefined;
  readonly files?: Readonly<Record<string, string>>;
}

function entriesOf({ name }: Project, home: string): Entry[] {
  const released = readReleaseRecords(home).map(({ facts, version, files }): Entry => ({
    ...facts,
    package: name,
    version,
    status: 'released',
    files: Object.fromEntries(files),
  }));
  const progress = readUnfinished(home);
  if (!progress) return released;
  const { version, platform, revision } = progress.state.plan;
  const step = progress.current?.name ?? progress.done.at(-1);
  return [...released, { package: name, version, platform, status: 'unfinished', revision: revision?.id, step }];
}

function toTable(entries: readonly Entry[]): string {
  const rows = entries.map((entry) => [
    entry.package,
    [entry.version, entry.platform].filter(Boolean).join(' '),
    entry.time ?? 'unfinished',
    entry.revision?.slice(0, 12) ?? '-',
    entry.releaser ?? `at '${entry.step ?? ''}'`,
  ]);
  return formatColumns(rows).join('\n');
}

export async function list(context: CommandContext): Promise<void> {
  const choices = choicesOf(context);
  const projects = await findProjects(context, choices, readArguments(context, choices, false));
  const entries = projects.flatMap((project) => homesOf(project).flatMap((home) => entriesOf(project, home)));
  if (context.options.json) context.log.printJson(entries);
  else if (entries.length > 0) context.log.print(toTable(entries));
  else context.log.info('No release is recorded');
}
