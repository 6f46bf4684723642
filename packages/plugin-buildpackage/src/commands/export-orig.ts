import { dirname, resolve } from 'node:path';
import type { Context } from '@gbp-ts/core';
import type { ExportOrigOptions } from '../options/orig.ts';
import { storedTwin } from '../orig/inspect.ts';
import { tarballDirectory } from '../orig/places.ts';
import { planOrigs } from '../orig/plan.ts';
import { provideOrigs } from '../orig/provide.ts';
import type { OrigPlaces, OrigStep } from '../orig/types.ts';
import type { ExportedOrig, ExportOrigResult } from '../results/types.ts';
import { packageEvent, type SourcePackage } from '../source.ts';
import { exportSubject, workTreeSubject } from '../subject.ts';
import { shown } from '../wording.ts';

function placesOf(context: Context<ExportOrigOptions>, source: SourcePackage): OrigPlaces {
  const kept = tarballDirectory(context, source);
  const usual = kept ?? dirname(context.repository.root);
  const output = context.options['output-dir'];
  return output ? { kept: usual, output: resolve(context.cwd, output), isAside: true } : { kept, output: usual };
}

function describe(step: OrigStep): ExportedOrig {
  const { path, component, from, stored } = step;
  return { path, component, from: from.kind, isStored: Boolean(stored), matchesStored: Boolean(storedTwin(step)) };
}

export async function run(context: Context<ExportOrigOptions>): Promise<ExportOrigResult> {
  const { options, repository, log } = context;
  const { source } = await (options.export
    ? exportSubject(context, options.export, repository.root)
    : workTreeSubject(repository));
  const result = { ...packageEvent(source), upstreamVersion: source.upstreamVersion };
  if (source.native) {
    log.info(`${source.name} is a native package, which has no orig tarball`);
    return { ...result, origs: [] };
  }
  const plan = await planOrigs(context, source, placesOf(context, source));
  await provideOrigs(context, plan);
  for (const { from } of plan.steps) if (from.kind === 'file') log.info(`${shown(context, from.path)} exists already`);
  return { ...result, origs: plan.steps.map(describe) };
}
