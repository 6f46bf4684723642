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

export function cycle(trail: Trail, isDebian = false): GbpError {
  return new GbpError(
    'module-cycle',
    `The dependencies form a cycle: ${describeTrail(trail)}`,
    isDebian
      ? "Let one of them take the other's packages from apt, with 'fromapt' in its section, or drop the need with 'profiles'."
      : 'Remove one of these dependencies, or move what the modules share into a new one.',
  );
}

export function unreadableDependency(name: string, dependency: string): GbpError {
  return new GbpError(
    'dependency-unreadable',
    `${name} needs ${dependency}, which cannot be read`,
    'Mend that module first.',
  );
}

export function noModules(): GbpError {
  const remedy =
    "Add a section with 'giturl' or 'cvspath' and 'build', or name a folder of Debian packages with 'checkouts'.";
  return new GbpError('no-modules', 'release.conf has no module', remedy);
}

export function missingModule(trail: Trail): GbpError {
  return new GbpError(
    'module-missing',
    `A module is missing from the repository, or has no such revision: ${describeTrail(trail)}`,
    "Check its name and 'rev' in ivy.xml. Then publish it, give it a section in release.conf, or add its repository to the site's ivysettings.xml.",
  );
}

export function missingConfiguration(trail: Trail, configuration: string): GbpError {
  return new GbpError(
    'module-configuration-missing',
    `${trail.label} has no public configuration '${configuration}': ${describeTrail(trail)}`,
    "Mend the dependency's 'conf' in ivy.xml. A fallback goes in parentheses: conf=\"a->b(default)\".",
  );
}

export function conflict(id: string, manager: string, first: Trail, second: Trail): GbpError {
  return new GbpError(
    'revision-conflict',
    `Revision conflict on ${id}, which the manager '${manager}' does not allow:\n  ${describeTrail(first)}\n  ${describeTrail(second)}`,
    'Make the two agree, or choose one in the top module with <override>.',
  );
}

export function unknownManager(id: string, name: string, known: ReadonlyMap<string, unknown>): GbpError {
  return new GbpError(
    'unknown-conflict-manager',
    `There is a revision conflict on ${id}, and no conflict manager '${name}' to settle it`,
    `Name one of ${[...known.keys()].join(', ')}, or declare it in the site's ivysettings.xml.`,
  );
}
