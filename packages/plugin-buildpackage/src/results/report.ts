import { existsSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { sha256File } from '@gbp-ts/core';
import type { BuildResult } from '../builders/types.ts';
import type { BuildContext } from '../options/build.ts';
import { packageEvent, type SourcePackage } from '../source.ts';
import { shown } from '../wording.ts';
import type { BuildpackageResult } from './types.ts';

export interface Outcome extends BuildResult {
  readonly source: SourcePackage;
  readonly commit: string | undefined;
  readonly tag: string | undefined;
  /** If it was kept. */
  readonly exportDirectory?: string;
}

async function describeFile(path: string): Promise<object> {
  return { name: basename(path), path, size: statSync(path).size, sha256: await sha256File(path) };
}

async function toJson({ source, commit, tag, changesFile, exportDirectory, files }: Outcome): Promise<string> {
  const { name, version, distribution } = source;
  const record = { format: 1, source: name, version, distribution, commit, tag, changesFile, exportDirectory };
  const described = await Promise.all(files.map(describeFile));
  return `${JSON.stringify({ ...record, files: described }, (_, value: unknown) => value ?? null, 2)}\n`;
}

function summary(context: BuildContext, { source, files, exportDirectory, tag }: Outcome): string {
  const paths = [...files, ...(exportDirectory ? [`${exportDirectory}/`] : [])];
  const lines = [...paths.map((path) => shown(context, path)), ...(tag ? [`tag ${tag}`] : [])];
  if (context.effects.dryRun) return `That is the plan for ${source.name} ${source.version}; nothing was changed`;
  return [`Built ${source.name} ${source.version}`, ...lines].join('\n  ');
}

/** Files are read only now, since a hook may have signed or moved them. */
export async function report(context: BuildContext, whole: Outcome): Promise<BuildpackageResult> {
  const { options, effects, log } = context;
  const outcome = { ...whole, files: whole.files.filter(existsSync).sort() };
  const { json } = options;
  if (json) await effects.perform(`write ${json}`, async () => effects.writeFile(json, await toJson(outcome)));
  if (!options['tag-only'] && !options.temporary) log.info(summary(context, outcome));
  const { source, commit, tag, changesFile, exportDirectory, files } = outcome;
  return { ...packageEvent(source), commit, tag, changesFile, exportDirectory, files };
}
