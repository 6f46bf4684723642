import fc from 'fast-check';
import { test } from 'vitest';
import { interludes } from './support/faults/interludes.ts';
import { scenarios } from './support/faults/scenarios.ts';
import { canHappen, faults, rehearse } from './support/faults/trial.ts';
import { Sandbox } from './support/sandbox.ts';

// GBP_TEST_FAULTS is the number of faults for each command, or `all`. GBP_TEST_FAULTS_ONLY matches "FAULT at MOMENT".
const { GBP_TEST_FAULTS: share = '2', GBP_TEST_FAULTS_SEED: seed = '1', GBP_TEST_FAULTS_ONLY: only = '' } = process.env;

function shuffled<Item>(items: Item[], salt: number) {
  const orders = fc.shuffledSubarray(items, { minLength: items.length });
  return fc.sample(orders, { seed: Number(seed) * 1000 + salt, numRuns: 1 }).flat();
}

/** Each kind of fault in turn, so that a small share has as many kinds as it can. */
function chooseFaults(kinds: string[], moments: string[], salt: number) {
  return shuffled(kinds, salt)
    .flatMap((fault, kind) =>
      shuffled(moments.filter((moment) => canHappen(fault, moment)).toSorted(), salt + kind)
        .filter((moment) => new RegExp(only).test(`${fault} at ${moment}`))
        .map((moment, turn) => ({ fault, moment, turn })),
    )
    .sort((a, b) => a.turn - b.turn)
    .slice(0, share === 'all' ? undefined : Number(share));
}

test.concurrent.for(scenarios)(
  '$name survives faults',
  { timeout: 0 },
  async (scenario, { expect, onTestFinished }) => {
    const box = new Sandbox();
    onTestFinished(() => box.dispose());
    const { moments, inject, isInRepository } = await rehearse(box, scenario);
    expect(moments).not.toEqual([]);
    const salt = scenarios.indexOf(scenario) * 10;
    for (const { fault, moment } of chooseFaults(faults, moments, salt)) {
      expect.soft(await inject(fault, moment)).toBeUndefined();
    }
    if (!isInRepository) return;
    const kills = faults.filter((fault) => fault.startsWith('SIGKILL'));
    const works = shuffled(Object.keys(interludes), salt);
    for (const [turn, { fault, moment }] of chooseFaults(kills, moments, salt + 5).entries()) {
      expect.soft(await inject(fault, moment, works[turn % works.length])).toBeUndefined();
    }
  },
);
