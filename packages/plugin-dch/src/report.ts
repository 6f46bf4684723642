import { finalEntry } from './finish.ts';
import type { DchContext } from './options.ts';
import type { Plan } from './plan.ts';
import type { DchResult } from './result.ts';
import { urgencyOf } from './section/heading.ts';

/** The result for other commands and, with `--json`, for scripts. */
export function report(context: DchContext, plan: Plan): DchResult {
  const top = finalEntry(context, plan);
  const { source, version, distribution, trailer } = top;
  const result = {
    changed: plan.content !== undefined,
    source,
    version,
    distribution,
    urgency: urgencyOf(top) ?? null,
    maintainer: { name: trailer.name, email: trailer.email },
    date: trailer.date,
    since: plan.since ?? null,
    entries: plan.entries.map(({ commit, author, group, lines }) => ({
      commit: commit?.id ?? null,
      author: author ? { name: author.name, email: author.email } : null,
      group: group ?? null,
      lines,
    })),
  };
  if (context.options.json) context.log.printJson({ format: 1, ...result });
  return result;
}
