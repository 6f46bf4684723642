import { GbpError, isDirectory } from '@gbp-ts/core';
import { loadReleaseConfig } from '../config/load.ts';
import { exclusively, finish } from '../pipeline/execute.ts';
import { reportResult } from '../pipeline/report.ts';
import { readUnfinished, removeUnfinished, warnOfLostMail } from '../pipeline/unfinished.ts';
import { choicesOf, type CommandContext } from '../project/choices.ts';
import { homesOf } from '../project/places.ts';
import { openProject, type Project } from '../project/project.ts';
import { findProjects, readArguments } from '../project/select.ts';

type ResumeContext = CommandContext<{ readonly abandon: boolean }>;

async function resumeOne(context: ResumeContext, found: Project, home: string): Promise<void> {
  const { name, choices: given } = found;
  // Another run may have finished it while we waited for the lock.
  const progress = readUnfinished(home);
  if (!progress) return;
  const { cwd, plan } = progress.state;
  if (context.options.abandon) {
    await context.effects.perform(`give up the release of ${name} ${plan.version}`, async () => {
      await removeUnfinished(context, home);
      context.log.info(`Gave up the release of ${name} ${plan.version}. What it tagged or published stays`);
      warnOfLostMail(found, progress);
    });
    if (context.options.json) context.log.printJson({ package: name, version: plan.version, abandoned: true });
    return;
  }
  // The first run's folder decides which repository and release.conf are meant.
  const there = cwd !== context.cwd && isDirectory(cwd) ? await context.enter(cwd) : context;
  const choices = { ...progress.state.choices, ...given };
  const project = await openProject(there, loadReleaseConfig(there, choices.conf), choices, name);
  context.log.info(`Resuming the release of ${name} ${plan.version}`);
  reportResult(context, await finish(project, home, progress));
}

export async function resume(context: ResumeContext): Promise<void> {
  const choices = choicesOf(context);
  const projects = await findProjects(context, choices, readArguments(context, choices, false));
  const waiting = projects.flatMap((project) =>
    homesOf(project).flatMap((home) => {
      const plan = readUnfinished(home)?.state.plan;
      return plan ? { project, home, plan } : [];
    }),
  );
  if (new Set(waiting.map(({ project }) => project)).size > 1) {
    throw new GbpError(
      'several-unfinished',
      `Several releases are unfinished: ${waiting.map(({ project, plan }) => `${project.name} ${plan.version}`).join(', ')}`,
      'Name the package: gbp release resume PACKAGE.',
    );
  }
  const [first] = waiting;
  if (first)
    await exclusively(first.project, first.home, first.plan.mode, () => resumeOne(context, first.project, first.home));
  else if (context.options.json) context.log.printJson(null);
  else context.log.info('No release is unfinished');
}
