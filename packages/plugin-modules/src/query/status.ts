import { formatColumns, GbpError } from '@gbp-ts/core';
import pLimit from 'p-limit';
import { optionalModule } from '../arguments.ts';
import { firstLine } from '../build/outcomes.ts';
import type { ContextWith, statusOptions } from '../options.ts';
import { makePlan } from '../plan/plan.ts';
import { concurrentReads, type PlannedModule } from '../plan/types.ts';
import { openSite, type Site } from '../site.ts';
import { standingOf, type Standing, type Tracking } from './standing.ts';

interface Status extends Standing {
  readonly module: string;
  readonly kind: 'ivy' | 'debian' | undefined;
  /** The changelog's for a Debian package, and otherwise the last build's. */
  readonly version: string | undefined;
  /** Of the last build. */
  readonly revision: string | undefined;
  readonly needsBuild: boolean;
  readonly change: string | undefined;
  readonly problem: string | undefined;
}

const unknown = { branch: undefined, unreleased: undefined, remote: undefined };

async function statusOf(site: Site, module: PlannedModule): Promise<Status> {
  const { descriptor, declaration, last, change } = module;
  let { problem } = module;
  const standing = await standingOf(site, module).catch((error: unknown) => {
    if (!(error instanceof GbpError) || site.context.signal.aborted) throw error;
    problem ??= error;
    return unknown;
  });
  return {
    module: descriptor.name,
    kind: declaration.kind,
    version: declaration.kind === 'debian' ? declaration.facts.changelog : last?.revision,
    revision: last?.revision,
    ...standing,
    needsBuild: change !== undefined,
    change,
    problem: problem && firstLine(problem),
  };
}

function describeTracking({ name, ahead, behind, gone }: Tracking): string {
  const distances = [ahead > 0 && `${ahead} ahead`, behind > 0 && `${behind} behind`, gone && 'gone'].filter(Boolean);
  return `${name}: ${distances.join(', ') || 'up to date'}`;
}

function rowOf({ module, version = '-', branch = '-', unreleased, remote, change, problem }: Status): string[] {
  const build = problem ? `error: ${problem}` : change ? `yes: ${change}` : 'no';
  return [module, version, branch, String(unreleased ?? '-'), remote ? describeTracking(remote) : '-', build];
}

/** The exit code is 1 if a module has a problem. The others are shown all the same. */
export async function run(context: ContextWith<typeof statusOptions>): Promise<number> {
  const { branch, json } = context.options;
  const site = openSite(context);
  const plan = await makePlan(site, optionalModule(context), {
    status: 'integration',
    branch,
    recursive: true,
    keepGoing: true,
  });
  const limit = pLimit(concurrentReads);
  const unreadable = [...plan.unreadable].map(([module, error]): Status => {
    const nothing = { kind: undefined, version: undefined, revision: undefined, ...unknown };
    return { module, ...nothing, needsBuild: false, change: undefined, problem: firstLine(error) };
  });
  const readable = await Promise.all(plan.modules.map((module) => limit(statusOf, site, module)));
  const modules = [...readable, ...unreadable].sort((a, b) => (a.module < b.module ? -1 : 1));
  const heading = ['MODULE', 'VERSION', 'BRANCH', 'UNRELEASED', 'REMOTE', 'NEEDS BUILDING'];
  if (json) context.log.printJson({ modules }, { nulls: true });
  else if (modules.length === 0) context.log.info('release.conf has no modules yet');
  else context.log.print(formatColumns([heading, ...modules.map(rowOf)]).join('\n'));
  return modules.some(({ problem }) => problem) ? 1 : 0;
}
