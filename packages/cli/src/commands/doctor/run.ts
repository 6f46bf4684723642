import type { Context } from '@gbp-ts/core';
import { asCalled } from '@gbp-ts/core/host';
import { findExternal } from '../../external.ts';
import type { Host } from '../../plugins/host.ts';
import { siteOf } from '../../site.ts';
import { examine, type Report } from './examine.ts';
import type { Finding } from './findings.ts';
import { applicableFixes, applyFixes, describeFix } from './fix/apply.ts';

type DoctorContext = Context<{ readonly json: boolean; readonly fix: boolean }>;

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

/** A team's command or program may have the name. */
function undoCommand({ registry }: Host): string {
  const command = registry.command('undo', false);
  return command && registry.yields(command) && !findExternal('undo') ? 'gbp undo' : 'gbp --builtin undo';
}

/** Returns how things stand afterwards. One fix can show the next: a renamed branch may have to be tracked. */
async function fix(context: DoctorContext, host: Host, report: Report, done: readonly string[] = []): Promise<Report> {
  const { log, prompt, effects } = context;
  const fixes = (await applicableFixes(context, report)).filter((each) => !done.includes(describeFix(each)));
  const descriptions = fixes.map(describeFix);
  if (fixes.length === 0) {
    log.info(done.length > 0 ? `'${undoCommand(host)}' takes that back` : 'Nothing here can be fixed with certainty');
    return report;
  }
  for (const description of descriptions) log.info(`${effects.dryRun ? 'Would' : 'About to'} ${description}`);
  if (effects.dryRun || !(await prompt.confirm('Go on?', true))) return report;
  await applyFixes(context, fixes);
  return fix(context, host, await examine(await context.enter(context.cwd), host), [...done, ...descriptions]);
}

interface DoctorResult {
  /** As `--json` prints them. */
  readonly findings: readonly object[];
  readonly exitCode: number;
}

export async function run(context: DoctorContext, caller: Host): Promise<DoctorResult> {
  const { options, log } = context;
  const host = await caller.withConfigured(siteOf(context), { runTrusted: true });
  const found = await examine(context, host);
  const report = (options.fix ? await fix(context, host, found) : found).map((finding) => ({
    ...finding,
    message: asCalled(finding.message),
    remedy: finding.remedy && asCalled(finding.remedy),
  }));
  const fixes = await applicableFixes(context, report);
  const describe = (own: Finding['fixes']): string[] | undefined =>
    own?.some((each) => fixes.includes(each)) ? own.map(describeFix) : undefined;
  const findings = report.map((finding) => ({ ...finding, fixes: describe(finding.fixes) }));
  if (options.json) {
    log.printJson(findings);
  } else {
    const namesFlags = report.some(({ message, remedy = '' }) => /--git-[a-z]/.test(message + remedy));
    const note = namesFlags ? [`The options that start with --git- are for '${context.program} buildpackage'.`] : [];
    const offer =
      fixes.length > 0 && !options.fix
        ? [`'${context.program} doctor --fix' would:`, ...fixes.map((each) => `  ${describeFix(each)}`)]
        : [];
    log.print([render(report), ...note, ...offer].join('\n'));
  }
  return { findings, exitCode: report.some(({ level }) => level === 'problem') ? 1 : 0 };
}
