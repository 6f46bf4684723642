import { join } from 'node:path';
import type { Outcome, Sandbox } from '../sandbox.ts';
import { interludes, runInterlude } from './interludes.ts';
import type { Scenario } from './scenarios.ts';

const childFaults = ['child fails', 'child dies writing', 'SIGKILL in a write'];
const hookFaults = ['hook fails', 'SIGKILL in a hook', 'SIGINT in a hook'];
const ownFaults = ['SIGKILL', 'SIGTERM', 'SIGINT', 'full disk', 'second run'];
export const faults = [...ownFaults, ...childFaults, ...hookFaults];

export function canHappen(fault: string, moment: string) {
  if (childFaults.includes(fault)) return moment.startsWith('start ');
  return hookFaults.includes(fault) === moment.startsWith('hook ');
}

const hooks = `reference-transaction pre-commit prepare-commit-msg commit-msg post-commit pre-merge-commit post-merge
  pre-rebase post-rewrite post-checkout pre-push`.split(/\s+/);

const litter = [
  '*tmp*',
  '*.lock',
  '.gbp-*',
  'temporary-*',
  'writing-*',
  'journal',
  'rescued',
  '*crash*',
  '*.keep',
  'rebase-*',
  'MERGE_HEAD',
  'CHERRY_PICK_HEAD',
  '*-pending',
];

/** What a user can see of each repository and file, and any litter where they do not look. */
const describeState = `
  find work -name objects -prune -printf '%h\\n' | sort | while read -r repository; do
    export GIT_DIR=$repository
    { cat $GIT_DIR/HEAD; git for-each-ref | grep -v refs/gbp/undo/; git ls-files --stage; git fsck --no-dangling || echo damaged
      git config --local --list; cat $GIT_DIR/info/attributes 2>/dev/null; } 2>&1 | sed "s|^|$repository: |"
  done
  find work -name '*.git' -prune -o -type f -exec sha1sum {} + -o -printf '%y %p %l\\n'
  find work home scratch -mindepth 1 -path '*/gbp/operations' -prune -o \\( -path 'scratch/*' ${litter.map((name) => `-o -name '${name}'`).join(' ')} \\) \\
    -prune -printf 'litter %p\\n'`;

interface Result {
  readonly exitCode: number;
  readonly state: readonly string[];
}

function differences(actual: readonly string[], expected: readonly string[]) {
  const only = (lines: readonly string[], others: readonly string[], sign: string) =>
    lines.filter((line) => !others.includes(line)).map((line) => `${sign} ${line}`);
  return [...only(actual, expected, '+'), ...only(expected, actual, '-')];
}

/** Runs a scenario undisturbed, and returns its moments and a way to run it again with a fault. */
export async function rehearse(box: Sandbox, { prepare, dated, input, answer }: Scenario) {
  Object.assign(box.env, {
    TMPDIR: join(box.root, 'scratch'),
    SOURCE_DATE_EPOCH: '1704164645',
    // Less to copy for each fault.
    GIT_TEMPLATE_DIR: '',
  });
  box.sh('mkdir "$TMPDIR"');
  const args = (await prepare(box)).split(' ');
  box.sh(`mkdir ~/hooks; git config --global core.hooksPath ~/hooks
    for name in ${hooks.join(' ')}; do ln -s '${join(import.meta.dirname, 'hook')}' ~/hooks/$name; done`);
  const trace = join(box.root, 'trace');
  const atRoot = async (script: string) => (await box.run('bash', ['-c', script], { cwd: box.root })).output;
  await atRoot('mkdir start; cp -a work home scratch start');

  async function runAfresh(env: Record<string, string>) {
    await atRoot('rm -rf work home scratch; cp -a start/* .; : >trace; : >trace-hooks');
    const preload = `--require "${join(import.meta.dirname, 'inject.cjs')}"`;
    return box.run('gbp', args, { input, env: { ...env, FAULT_TRACE: trace, NODE_OPTIONS: preload } });
  }
  async function resultOf({ exitCode }: Outcome): Promise<Result> {
    const lines = (await atRoot(describeState)).split('\n');
    const undated = lines.map((line) => (dated?.test(line) ? line.replace(/^\w{40}/, '') : line));
    return {
      exitCode,
      state: undated.map((line) => line.replace(/^.* (?=\w+\trefs\/tags\/.*\d{8})|\b\d{8}[\dTZ.-]*/g, '')),
    };
  }

  const first = await runAfresh({});
  if (first.exitCode !== 0) throw new Error(first.output);
  const once = await resultOf(first);
  const twice = await resultOf(await box.run('gbp', args, { input }));
  const thrice = await resultOf(await box.run('gbp', args, { input }));

  /** What is wrong after this fault, and the user's work between it and the next run, if anything. */
  async function inject(fault: string, moment: string, work?: string) {
    const faulty = await runAfresh({ FAULT: fault, FAULT_INPUT: input ?? '', FAULT_MOMENT: moment });
    const problems = box.read(trace) ? [] : ['The moment never came'];
    const claimed = faulty.exitCode === 0 && fault !== 'second run' ? (await resultOf(faulty)).state : once.state;
    // Git, too, calls a push a success if it then cannot note the remote's new state.
    const excused = ['push', 'upload'].includes(args[0]) ? /^\+ litter|\trefs\/remotes\// : /^\+ litter/;
    const untrue = differences(claimed, once.state).filter((line) => !excused.test(line));
    if (untrue.length > 0) problems.push('It reported success, with another result:', ...untrue);

    const interlude = work === undefined ? undefined : await runInterlude(box, work, args.includes('--abort'));
    let again = await box.run('gbp', args, { input });
    const flag = answer?.(box, again.stderr);
    if (flag) again = await box.run('gbp', [...args, flag], { input });
    problems.push(...((await interlude?.()) ?? []));
    const { exitCode, state } = await resultOf(again);
    // A fault may come when the work is done. The next run is then a second one, which some commands refuse.
    // Two runs at once may both have done it.
    const isRepeat = [twice, ...(fault === 'second run' ? [thrice] : [])].some(
      (repeat) => exitCode === repeat.exitCode && differences(state, repeat.state).length === 0,
    );
    if (!isRepeat && (!interlude || interludes[work ?? '']?.keepsResult))
      problems.push(...(exitCode ? ['The next run failed'] : []), ...differences(state, once.state));
    if (/\[unexpected\]|^ +at .*:\d+/m.test(faulty.output + again.output)) problems.push('A failure is unexplained');
    if (problems.length === 0) return undefined;
    return [
      `${fault} at ${moment}${work ? `, then ${work}` : ''}`,
      ...problems,
      faulty.stderr,
      'The next run said:',
      again.stderr,
    ].join('\n');
  }

  return { moments: box.read(trace).trimEnd().split('\n'), inject, isInRepository: box.exists('.git') };
}
