import { covers } from './configurations.ts';
import type { Artifact, ModuleId, Rule } from './types.ts';
import { matchesGlob } from '../glob.ts';

export const matchers = ['exact', 'glob', 'regexp', 'exactOrRegexp'];

export function wholeMatch(pattern: string): RegExp {
  return new RegExp(`^(?:${pattern})$`);
}

function matches({ patterns, matcher }: Rule, field: keyof Rule['patterns'], text: string): boolean {
  const pattern = patterns[field];
  if (pattern === '*' || pattern === text) return true;
  if (matcher === 'exact') return false;
  return matcher === 'glob' ? matchesGlob(pattern, text) : wholeMatch(pattern).test(text);
}

export function namesModule(rule: Rule, { organisation, name }: ModuleId): boolean {
  return matches(rule, 'organisation', organisation) && matches(rule, 'module', name);
}

export function namesWholeModule(rule: Rule, module: ModuleId): boolean {
  const { artifact, type, ext } = rule.patterns;
  return artifact === '*' && type === '*' && ext === '*' && namesModule(rule, module);
}

export function namesArtifact(rule: Rule, module: ModuleId, { name, type, ext }: Artifact): boolean {
  const isNamed = matches(rule, 'artifact', name) && matches(rule, 'type', type) && matches(rule, 'ext', ext);
  return isNamed && namesModule(rule, module);
}

/** The items that belong to any of these configurations. */
export function within<Item extends Rule | Artifact>(items: readonly Item[], configurations: string[]): Item[] {
  return items.filter((item) => configurations.some((name) => covers(item.configurations, name)));
}

/** A rule for all that one module publishes. */
export function ruleFor({ organisation, name }: ModuleId): Rule {
  const patterns = { organisation, module: name, artifact: '*', type: '*', ext: '*' };
  return { patterns, matcher: 'exact', configurations: ['*'] };
}
