import { usageError } from '@gbp-ts/core';
import { requiredModule, requireReleaseName } from '../arguments.ts';
import type { ContextWith, integrateOptions, releaseOptions } from '../options.ts';
import { openSite } from '../site.ts';
import { outcomeTable } from './outcomes.ts';
import { buildModules } from './run.ts';
import type { BuildRequest } from './types.ts';

type Particulars = Pick<BuildRequest, 'status' | 'name' | 'update'>;

async function build(context: ContextWith<typeof integrateOptions>, particulars: Particulars): Promise<number> {
  const { all, branch, jobs, recursive, json, 'if-changed': ifChanged, 'keep-going': keepGoing } = context.options;
  if (all && (context.args.length > 0 || particulars.update || !recursive))
    throw usageError(context.command, '--all takes no module, no --update and no --no-recursive');
  const module = all ? undefined : requiredModule(context, ', or --all');
  if (jobs < 1) throw usageError(context.command, '--jobs must be at least 1');
  const request = {
    ...particulars,
    module,
    branch,
    jobs,
    ifChanged,
    keepGoing,
    recursive: recursive && !particulars.update,
  };
  const modules = await buildModules(openSite(context), request);
  if (json) context.log.printJson({ modules }, { nulls: true });
  else if (keepGoing && !context.effects.dryRun) context.log.print(outcomeTable(modules));
  return modules.some(({ problem }) => problem) ? 1 : 0;
}

export function release(context: ContextWith<typeof releaseOptions>): Promise<number> {
  const { name, update } = context.options;
  return build(context, { status: 'release', name: requireReleaseName(context, name), update });
}

export function integrate(context: ContextWith<typeof integrateOptions>): Promise<number> {
  return build(context, { status: 'integration' });
}
