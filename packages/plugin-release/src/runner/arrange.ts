import { GbpError } from '@gbp-ts/core';
import type { PlacedStep, Step } from './types.ts';

function misplaced(name: string, problem: string, names: readonly string[]): GbpError {
  return new GbpError(
    'bad-release-step',
    `A plugin's step '${name}' ${problem}`,
    `Give it a name of its own, and a 'before' or 'after' with one of: ${names.join(', ')}.`,
  );
}

/**
 * Puts plugins' steps among a pipeline's own; those at one place keep their order.
 * @param only The pipeline's own steps to keep. A plugin's step goes with the one that it is placed at.
 */
export function arrangeSteps<Job>(
  own: readonly Step<Job>[],
  added: readonly PlacedStep<Job>[],
  only?: readonly string[],
): Step<Job>[] {
  const names = own.map(({ name }) => name);
  const everyName = [...names, ...added.map(({ name }) => name)];
  const twice = everyName.find((name, index) => everyName.indexOf(name) !== index);
  if (twice !== undefined) throw misplaced(twice, 'has the name of another', names);

  const withNeighbours = (step: Step<Job>): Step<Job>[] => [
    ...added.filter(({ before }) => before === step.name).flatMap(withNeighbours),
    step,
    ...added.filter(({ before, after }) => !before && after === step.name).flatMap(withNeighbours),
  ];
  const placed = own.flatMap(withNeighbours);
  const lost = added.find((step) => !placed.includes(step));
  if (lost) throw misplaced(lost.name, 'is placed at a step that does not exist', names);
  return own.filter(({ name }) => only?.includes(name) ?? true).flatMap(withNeighbours);
}
