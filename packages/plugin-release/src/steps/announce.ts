import { mailRoute, recipients } from '../mail/route.ts';
import { mailByHand, sendMail, type Mail } from '../mail/send.ts';
import { notesOf } from '../notes/notes.ts';
import type { Job } from '../pipeline/job.ts';
import type { Step } from '../runner/types.ts';

const addressees = ({ plan, settings }: Job): string[] => (plan.isRepeat ? [] : recipients(settings));

async function announcement(job: Job): Promise<Mail> {
  const { settings, name, label, artifacts } = job;
  const news = await notesOf(job);
  const files = artifacts.map((artifact) => `  ${artifact.name}`).join('\n');
  const paragraphs = [`${name} ${label} has been released.`, settings.get('url'), news, `Files:\n${files}`];
  const text = `${paragraphs.filter(Boolean).join('\n\n')}\n`;
  return { to: addressees(job), subject: `${name} ${label} released`, text };
}

export const announce: Step<Job> = {
  name: 'announce',
  atMostOnce: true,
  describe: (job) => (addressees(job).length > 0 ? `mail ${addressees(job).join(', ')}` : undefined),
  check: (job) => addressees(job).length > 0 && mailRoute(job.context, job.settings),
  run: async (job) => sendMail(job.context, job.settings, await announcement(job)),
  byHand: async (job) => mailByHand(await announcement(job)),
};
