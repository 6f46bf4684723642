import { join } from 'node:path';
import type { Context } from '@gbp-ts/core';
import type { Job } from './job.ts';

/** Says what a finished pipeline made. */
export function reportResult(context: Context<{ readonly json: boolean }>, job: Job): void {
  const { name, mode, version, plan, artifacts, destinations } = job;
  const { dryRun } = context.effects;
  const files = destinations.flatMap((folder) => artifacts.map((artifact) => join(folder, artifact.name)));
  const elsewhere = Object.entries(job.state.delivered ?? {}).map(([location, sums]) => ({
    location,
    files: Object.keys(sums),
  }));
  if (context.options.json) {
    const origin = { platform: plan.platform, tag: plan.tag?.name, revision: plan.revision?.id };
    context.log.printJson({
      package: name,
      version: version || undefined,
      ...origin,
      dryRun,
      files,
      ...(elsewhere.length > 0 && { destinations: elsewhere }),
    });
  } else if (!dryRun) {
    const released = `Released ${name} ${job.label}`;
    const headline = { create: released, publish: released, dist: `Built ${name}`, test: `${name} builds` }[mode];
    context.log.info([headline, ...files, ...elsewhere.map(({ location }) => location)].join('\n  '));
  }
}
