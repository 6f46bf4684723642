import type { Context } from '@gbp-ts/core';
import type { Host } from '../../plugins/host.ts';
import { checkBranches } from './checks/branches.ts';
import { checkBuild, checkPrograms } from './checks/build.ts';
import { checkConfiguration } from './checks/configuration.ts';
import { checkLayout } from './checks/layout.ts';
import { checkOrig, checkPristineTar } from './checks/orig.ts';
import { checkPatches } from './checks/patches.ts';
import { checkSource } from './checks/source.ts';
import { checkTags } from './checks/tags.ts';
import { collect, problemsOf, type Finding } from './findings.ts';
import { admit } from './patient.ts';
import { trySourceBuild } from './trial/trial.ts';

const packageChecks = {
  layout: checkLayout,
  branches: checkBranches,
  tags: checkTags,
  orig: checkOrig,
  'pristine-tar': checkPristineTar,
  patches: checkPatches,
  source: checkSource,
  build: checkBuild,
};

export type Report = (Finding & { readonly topic: string })[];

export async function examine(context: Context<unknown>, host: Host): Promise<Report> {
  const report: Report = [];
  // Several topics may meet one fault. It is told once.
  const add = (topic: string, findings: readonly Finding[]): void => {
    for (const finding of findings) {
      if (!report.some(({ message }) => message === finding.message)) report.push({ topic, ...finding });
    }
  };
  add('programs', await collect(() => checkPrograms(context)));
  add('configuration', await collect(() => checkConfiguration(context, host)));
  const patient = await admit(context).catch((error: unknown) => add('layout', problemsOf(error)));
  if (!patient) return report;
  const trial = await trySourceBuild(patient);
  for (const [topic, check] of Object.entries(packageChecks)) add(topic, await collect(() => check(patient, trial)));
  return report;
}
