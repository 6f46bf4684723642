import { finalEntry } from './finish.ts';
import type { DchContext } from './options.ts';
import type { Plan } from './plan.ts';
import { urgencyOf } from './section/heading.ts';

/** The result for scripts, with `--json`. */
export function report(context: DchContext, plan: Plan): void {
  if (!context.options.json) return;
  const top = finalEntry(context, plan);
  const { source, version, distribution, trailer } = top;
  const result = {
    format: 1,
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
  context.log.printJson(result);
}
