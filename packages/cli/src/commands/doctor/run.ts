import type { Context } from '@gbp-ts/core';
import type { Host } from '../../plugins/host.ts';
import { siteOf } from '../../site.ts';
import { checkBuild, checkPrograms } from './checks/build.ts';
import { checkConfiguration } from './checks/configuration.ts';
import { checkBranches, checkTags } from './checks/history.ts';
import { checkLayout } from './checks/layout.ts';
import { checkOrig, checkPristineTar } from './checks/orig.ts';
import { checkPatches } from './checks/patches.ts';
import { collect, problemsOf, type Finding } from './findings.ts';
import { admit } from './patient.ts';

const packageChecks = {
  layout: checkLayout,
  branches: checkBranches,
  tags: checkTags,
  orig: checkOrig,
  'pristine-tar': checkPristineTar,
  patches: checkPatches,
  build: checkBuild,
};

type Report = (Finding & { readonly topic: string })[];

async function examine(context: Context<unknown>, host: Host): Promise<Report> {
  const report: Report = [];
  // Several topics may meet one fault. It is told once.
  const add = (topic: string, findings: readonly Finding[]): void => {
    for (const finding of findings) {
      if (!report.some(({ message }) => message === finding.message)) report.push({ topic, ...finding });
    }
  };
  add('programs', await collect(() => checkPrograms(context)));
  add('configuration', await collect(() => checkConfiguration(context, host)));
  const patient = await admit(context, host.registry).catch((error: unknown) => add('layout', problemsOf(error)));
  if (!patient) return report;
  for (const [topic, check] of Object.entries(packageChecks)) add(topic, await collect(() => check(patient)));
  return report;
}

function render(report: Report): string {
  const indent = `\n${' '.repeat(11)}`;
  const lines = report.flatMap(({ topic, level, message, remedy }, index) => [
    ...(topic === report[index - 1]?.topic ? [] : [topic]),
    `  ${level.padEnd(9)}${[message, ...(remedy ? [remedy] : [])].join('\n').replaceAll('\n', indent)}`,
  ]);
  const count = (wanted: Finding['level']): string => {
    const { length } = report.filter(({ level }) => level === wanted);
    return `${length} ${wanted}${length === 1 ? '' : 's'}`;
  };
  return `${lines.join('\n')}\n\n${count('problem')}, ${count('warning')}`;
}

export async function run(context: Context<{ readonly json: boolean }>, host: Host): Promise<number> {
  await host.addConfigured(siteOf(context), { runTrusted: true });
  const report = await examine(context, host);
  if (context.options.json) context.log.printJson(report);
  else context.log.print(render(report));
  return report.some(({ level }) => level === 'problem') ? 1 : 0;
}
