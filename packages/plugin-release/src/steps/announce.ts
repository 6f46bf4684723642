import { buffer } from 'node:stream/consumers';
import { decodeText } from '@gbp-ts/core';
import { readTarball } from '@gbp-ts/core/tarball';
import { newestNews } from '../formats/news.ts';
import { mailRoute, recipients } from '../mail/route.ts';
import { mailByHand, sendMail, type Mail } from '../mail/send.ts';
import type { Job } from '../pipeline/job.ts';
import type { Step } from '../runner/types.ts';

const addressees = ({ plan, settings }: Job): string[] => (plan.isRepeat ? [] : recipients(settings));

async function newsInTarball({ context, artifacts }: Job, name: string): Promise<string | undefined> {
  const tarball = artifacts.find((artifact) => artifact.kind === 'bundle' && !artifact.name.endsWith('.zip'));
  if (!tarball) return undefined;
  for await (const { path, type, content } of readTarball(context, tarball.path)) {
    const belowTop = String(path).replace(/^(\.\/)?([^/]*\/)?/, '');
    if (type === 'file' && belowTop === name) return newestNews(decodeText(await buffer(content)));
  }
  return undefined;
}

async function announcement(job: Job): Promise<Mail> {
  const { context, settings, name, label, artifacts } = job;
  const newsFile = settings.get('news');
  const news = job.plan.prepared ? await newsInTarball(job, newsFile ?? 'NEWS') : job.state.news;
  if (newsFile && news === undefined) context.log.warn(`The release has no ${newsFile}, so the mail goes without it`);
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
