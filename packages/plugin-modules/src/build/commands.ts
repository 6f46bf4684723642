import { usageError } from '@gbp-ts/core';
import { requiredModule, requireReleaseName } from '../arguments.ts';
import type { ContextWith, integrateOptions, releaseOptions } from '../options.ts';
import { openSite } from '../site.ts';
import { buildModules } from './run.ts';
import type { BuildRequest } from './types.ts';

type Particulars = Pick<BuildRequest, 'status' | 'name' | 'update'>;

async function build(context: ContextWith<typeof integrateOptions>, particulars: Particulars): Promise<void> {
  const { branch, jobs, recursive, json, 'if-changed': ifChanged } = context.options;
  const module = requiredModule(context);
  if (jobs < 1) throw usageError(context.command, '--jobs must be at least 1');
  const request = { ...particulars, module, branch, jobs, ifChanged, recursive: recursive && !particulars.update };
  const modules = await buildModules(openSite(context), request);
  if (json) context.log.printJson({ modules }, { nulls: true });
}

export function release(context: ContextWith<typeof releaseOptions>): Promise<void> {
  const { name, update } = context.options;
  return build(context, { status: 'release', name: requireReleaseName(context, name), update });
}

export function integrate(context: ContextWith<typeof integrateOptions>): Promise<void> {
  return build(context, { status: 'integration' });
}
