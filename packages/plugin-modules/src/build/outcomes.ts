import { formatColumns, type GbpError } from '@gbp-ts/core';
import type { Plan } from '../plan/plan.ts';
import type { PlannedModule } from '../plan/types.ts';
import type { BuildRecord } from '../store/build-record.ts';

export interface Outcome {
  /** Nothing for a module that could not be read. */
  readonly organisation: string | undefined;
  readonly module: string;
  readonly revision: string | undefined;
  /** Of a Debian package. */
  readonly version: string | undefined;
  readonly built: boolean;
  readonly change: string | undefined;
  readonly result: 'built' | 'unchanged' | 'failed' | 'skipped';
  /** Why it failed or was skipped. */
  readonly problem: string | undefined;
}

/** What became of the modules that a run set out to build. One that is missing here was skipped. */
export type Attempts = Map<
  PlannedModule,
  { readonly revision: string; readonly record?: BuildRecord | undefined } | GbpError
>;

export const firstLine = ({ message }: GbpError): string => message.split('\n', 1).join('');

export function outcomesOf(plan: Plan, builds: readonly PlannedModule[], attempts: Attempts): Outcome[] {
  const nothing = { organisation: undefined, revision: undefined, version: undefined, built: false, change: undefined };
  const unreadable = [...plan.unreadable].map(([module, error]): Outcome => {
    return { ...nothing, module, result: 'failed', problem: firstLine(error) };
  });
  const coming = new Set(builds);
  const causes = new Map<PlannedModule, string | undefined>();
  const planned = plan.modules.map((module): Outcome => {
    const { descriptor, last, change, needs } = module;
    const { organisation, name } = descriptor;
    const attempt = attempts.get(module);
    const common = { ...nothing, organisation, module: name, change, problem: undefined };
    if (!coming.has(module))
      return { ...common, revision: last?.revision, version: last?.debian?.version, result: 'unchanged' };
    if (attempt && 'revision' in attempt)
      return {
        ...common,
        revision: attempt.revision,
        version: attempt.record?.debian?.version,
        built: true,
        result: 'built',
      };
    const cause = attempt ? name : needs.map((need) => causes.get(need)).find(Boolean);
    causes.set(module, cause);
    if (attempt) return { ...common, result: 'failed', problem: firstLine(attempt) };
    return { ...common, result: 'skipped', problem: `it needs ${cause ?? 'a module'}, which failed` };
  });
  return [...unreadable, ...planned];
}

export function outcomeTable(outcomes: readonly Outcome[]): string {
  const rows = outcomes.map(({ module, result, problem, version, revision }) => [
    module,
    result,
    problem ?? version ?? revision ?? '',
  ]);
  return formatColumns([['MODULE', 'RESULT', 'DETAIL'], ...rows]).join('\n');
}
