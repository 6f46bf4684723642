import { GbpError } from '@gbp-ts/core';

/** The path from the top module down to one dependency, from its end. */
export interface Trail {
  readonly label: string;
  readonly parent?: Trail | undefined;
}

function describeTrail(trail: Trail): string {
  const labels: string[] = [];
  for (let step: Trail | undefined = trail; step; step = step.parent) labels.push(step.label);
  return labels.reverse().join(' -> ');
}

export function cycle(trail: Trail): GbpError {
  return new GbpError(
    'module-cycle',
    `The dependencies form a cycle: ${describeTrail(trail)}`,
    'Remove one of these dependencies, or move what the modules share into a new one.',
  );
}

export function missingModule(trail: Trail): GbpError {
  return new GbpError(
    'module-missing',
    `A module is missing from the repository, or has no such revision: ${describeTrail(trail)}`,
    "Check its name and 'rev' in ivy.xml. Then publish it, or give it a section in release.conf.",
  );
}

export function missingConfiguration(trail: Trail, configuration: string): GbpError {
  return new GbpError(
    'module-configuration-missing',
    `${trail.label} has no public configuration '${configuration}': ${describeTrail(trail)}`,
    "Mend the dependency's 'conf' in ivy.xml. A fallback goes in parentheses: conf=\"a->b(default)\".",
  );
}

export function conflict(id: string, first: Trail, second: Trail): GbpError {
  return new GbpError(
    'revision-conflict',
    `Revision conflict on ${id}:\n  ${describeTrail(first)}\n  ${describeTrail(second)}`,
    'Make the two agree, or choose one in the top module, with force="true" on a dependency or with <override>.',
  );
}
