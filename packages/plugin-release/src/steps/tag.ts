import { findProgram, missingProgram } from '@gbp-ts/core';
import type { Job } from '../pipeline/job.ts';
import type { Step } from '../runner/types.ts';
import { canTag } from '../vcs/open.ts';

const tagToSet = ({ plan }: Job): Job['plan']['tag'] => (plan.tag?.action === 'keep' ? undefined : plan.tag);

export const tag: Step<Job> = {
  name: 'tag',
  describe(job) {
    const wanted = tagToSet(job);
    const what = `${job.revision.id.slice(0, 12)} of ${job.plan.source ?? ''}`;
    return wanted && `tag ${what} as ${wanted.name}${wanted.action === 'move' ? ', wherever that tag is now' : ''}`;
  },
  check(job) {
    if (tagToSet(job) && job.choices['sign-tags'] && !findProgram('gpg', job.context.env)) throw missingProgram('gpg');
  },
  async run(job, { isRetry }) {
    const [source, wanted] = [await job.source(), tagToSet(job)];
    if (!wanted || !canTag(source)) return;
    await source.tag({
      name: wanted.name,
      revision: job.revision,
      message: `${job.name} ${job.version}`,
      force: wanted.action === 'move',
      isRetry,
      sign: job.choices['sign-tags'],
      keyId: job.choices.keyid?.split(' ')[0],
    });
  },
};
