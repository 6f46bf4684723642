import { checkAll, formatTemplate, GbpError, requireDebianBranch } from '@gbp-ts/core';
import { changelogFile } from './changelog-file.ts';
import { commitChangelog, editChangelog, wantsEditor } from './finish.ts';
import { saveRecord } from './history/record.ts';
import type { DchContext } from './options.ts';
import { makePlan, type Plan } from './plan.ts';
import { report } from './report.ts';
import type { DchResult } from './result.ts';
import { readRequest } from './settings/request.ts';

export async function run(context: DchContext): Promise<DchResult> {
  const { options, effects, repository } = context;
  const request = await readRequest(context);
  if (repository.bare) {
    throw new GbpError(
      'bare-repository',
      'A bare repository has no changelog to edit',
      'Run gbp dch in a clone of it.',
    );
  }
  await checkAll([
    (): unknown => options['ignore-branch'] || requireDebianBranch(context),
    (): unknown => options.commit && formatTemplate(options['commit-msg'], { version: '' }),
  ]);

  const write = async (): Promise<Plan> => {
    const plan = await makePlan(context, request);
    if (plan.content) await effects.writeFile(changelogFile(repository), plan.content);
    if (plan.record) await saveRecord(context, plan.record);
    return plan;
  };

  const editing = wantsEditor(context);
  const plan = await effects.transaction(async () => {
    const written = await write();
    if (written.uncommitted && !editing) await commitChangelog(context, written);
    return written;
  });
  // The editor runs between two transactions: it blocks nobody, and what is typed in it is never undone.
  if (plan.uncommitted && editing) {
    await editChangelog(context);
    await effects.transaction(() => commitChangelog(context, plan));
  }
  return report(context, plan);
}
