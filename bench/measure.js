import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Sandbox } from '@gbp-ts/core/testing';

export const ours = join(import.meta.dirname, '..', 'node_modules', '.bin', 'gbp-ts');
export const debians = '/usr/bin/gbp';

/** Runs `work` in a sandbox, whose environment lacks NODE_EXTRA_CA_CERTS and other things that slow a start. */
export async function inSandbox(work) {
  const box = new Sandbox(ours);
  box.write(join(box.home, '.gbp.conf'), '[DEFAULT]\nmultimaint-merge = True\n');
  // A gc in the background would slow the next run, and outlive the sandbox.
  box.git('config', '--global', 'gc.auto', '0');
  try {
    await work(box);
  } finally {
    box.dispose();
  }
}

function runOnce(box, [program, ...args]) {
  const started = performance.now();
  const { status, stderr } = spawnSync(program, args, {
    cwd: box.cwd,
    env: box.env,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  if (status !== 0) throw new Error(`${[program, ...args].join(' ')} failed:\n${stderr}`);
  return performance.now() - started;
}

/** The largest resident set among the process and its children, in MB. */
function peakMemory(box, command) {
  const report = join(box.root, 'peak');
  runOnce(box, ['/usr/bin/time', '-f', '%M', '-o', report, ...command]);
  return Number(readFileSync(report, 'utf8')) / 1024;
}

const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

/** Times the commands in turn, `runs` times each, and returns their medians. `reset` is not timed. */
function timeInTurn(box, commands, runs, reset) {
  const times = commands.map(() => []);
  for (let run = 0; run < runs; run++) {
    for (const [index, command] of commands.entries()) {
      reset();
      times[index].push(runOnce(box, command));
    }
  }
  return times.map(median);
}

const isWanted = (name) => new RegExp(process.argv[3] ?? '').test(name);
const printRow = (...cells) => console.log(`| ${cells.join(' | ')} |`);
const duration = (ms) => (ms < 2000 ? `${ms.toFixed(0)} ms` : `${(ms / 1000).toFixed(1)} s`);
const times = (ratio) => `${ratio.toFixed(ratio < 10 ? 2 : 0)}×`;
const verdict = (met) => (met ? 'met' : 'missed');
const nodeStart = { name: 'starting Node', command: [process.execPath, '-e', ''] };

export function printHeader() {
  printRow('work', 'gbp-ts', 'compared with', 'ratio', 'target', 'floor', 'peak memory');
  printRow(...Array(7).fill('---'));
}

/**
 * One row: `gbp ARGS` as ours and as Debian's, which we should beat `target` times.
 * `floor` is `{ name, command }`, the least that the work can cost. With `nearFloor`, the target is instead to take
 * at most `target` times the floor.
 */
export function compare(box, { name, args, target, floor = nodeStart, nearFloor, runs = 7, reset = () => {} }) {
  if (!isWanted(name)) return;
  reset();
  const memory = peakMemory(box, [ours, ...args]);
  const [mine, theirs, least] = timeInTurn(box, [[ours, ...args], [debians, ...args], floor.command], runs, reset);
  const goal = nearFloor
    ? `≤ ${target}× floor: ${times(mine / least)}, ${verdict(mine / least <= target)}`
    : `≥ ${target}×: ${verdict(theirs / mine >= target)}`;
  const cost = `${floor.name}: ${duration(least)}`;
  printRow(
    name,
    duration(mine),
    `gbp: ${duration(theirs)}`,
    times(theirs / mine),
    goal,
    cost,
    `${memory.toFixed(0)} MB`,
  );
}

/** One row: `gbp ARGS` beside another program, `{ name, command }`, which we should beat `target` times. */
export function beside(box, { name, args, peer, target, runs = 7, reset = () => {} }) {
  if (!isWanted(name)) return;
  reset();
  const memory = peakMemory(box, [ours, ...args]);
  const [mine, theirs] = timeInTurn(box, [[ours, ...args], peer.command], runs, reset);
  const goal = `≥ ${target}×: ${verdict(theirs / mine >= target)}`;
  printRow(
    name,
    duration(mine),
    `${peer.name}: ${duration(theirs)}`,
    times(theirs / mine),
    goal,
    '',
    `${memory.toFixed(0)} MB`,
  );
}

/** One row: what `gbp ARGS` adds to the program that it runs, `{ name, command }`, which should be at most `limit` ms. */
export function overhead(box, { name, args, inner, limit, runs = 7, reset = () => {} }) {
  if (!isWanted(name)) return;
  reset();
  const memory = peakMemory(box, [ours, ...args]);
  const [mine, theirs] = timeInTurn(box, [[ours, ...args], inner.command], runs, reset);
  const goal = `≤ ${limit} ms more: ${duration(mine - theirs)}, ${verdict(mine - theirs <= limit)}`;
  const compared = `${inner.name}: ${duration(theirs)}`;
  printRow(name, duration(mine), compared, times(theirs / mine), goal, '', `${memory.toFixed(0)} MB`);
}

/** One row: our time and memory on a `large` input against a `small` one. Each is `{ cwd, args, reset }`. */
export function scaling(box, { name, small, large, limit = 12, runs = 3 }) {
  if (!isWanted(name)) return;
  const [first, second] = [small, large].map(({ cwd, args, reset = () => {} }) => {
    box.cd(cwd);
    reset();
    return { memory: peakMemory(box, [ours, ...args]), time: timeInTurn(box, [[ours, ...args]], runs, reset)[0] };
  });
  const growth = second.time / first.time;
  const goal = `≤ ${limit}×: ${verdict(growth <= limit && second.memory / first.memory <= limit)}`;
  const memory = `${first.memory.toFixed(0)} → ${second.memory.toFixed(0)} MB`;
  printRow(name, duration(second.time), `a tenth: ${duration(first.time)}`, times(growth), goal, '', memory);
}

/** One row: what a feature adds to `gbp ARGS`, which should be at most `limit` percent. */
export function featureCost(box, { name, args, without, limit, runs = 41, reset = () => {} }) {
  if (!isWanted(name)) return;
  const commands = [[], without.variables].map((variables) => ['env', ...variables, ours, ...args]);
  const [mine, least] = timeInTurn(box, commands, runs, reset);
  const goal = `≤ +${limit}%: ${verdict(mine / least <= 1 + limit / 100)}`;
  printRow(name, duration(mine), `${without.name}: ${duration(least)}`, times(mine / least), goal, '', '');
}
