import type { Configuration, Descriptor, Mapping, ModuleId } from './types.ts';

export function splitList(list: string | undefined): string[] {
  return (list ?? '').split(',').flatMap((item) => item.trim() || []);
}

/** Whether a list such as `compile,test` or `*,!test` names the configuration. */
export function covers(list: readonly string[], configuration: string): boolean {
  return list.includes(configuration) || (list.includes('*') && !list.includes(`!${configuration}`));
}

/** The dependency's configurations that one of ours needs, before `@` and `#` are filled in. */
export function mappedFrom(mappings: readonly Mapping[], configuration: string): string[] {
  const isNamed = mappings.some(({ from }) => from.includes(configuration));
  return mappings.flatMap(({ from, to }) =>
    covers(from, configuration) || (!isNamed && from.includes('%')) ? to : [],
  );
}

function membersOf(configurations: Iterable<Configuration>, group: string): string[] | undefined {
  const [, attribute, value] = /^\*\[([^=\]]+)=([^\]]*)\]$/.exec(group) ?? [];
  if (attribute === undefined) return undefined;
  return [...configurations].filter(({ attributes }) => attributes?.[attribute] === value).map(({ name }) => name);
}

/** Puts a group's members in its place. */
export function withMembers(list: readonly string[], own: readonly Configuration[]): string[] {
  return list.flatMap((item) => membersOf(own, item) ?? item);
}

/** Adds to each part that is one bare name the configurations that extend it, directly or not. */
export function withHeirs(text: string, own: readonly Configuration[]): string {
  const parts = new Set(text.split(';'));
  for (const part of parts) for (const each of own) if (each.extends.includes(part)) parts.add(each.name);
  return [...parts].join(';');
}

/** Writes out the groups of our own configurations, `*[os=linux]`, and settles conditions, `[org=acme]default`. */
export function spellOut(text: string, own: readonly Configuration[], dependency: ModuleId): string {
  if (!text.includes('[')) return text;
  const facts: Record<string, string> = { org: dependency.organisation, module: dependency.name };
  const settled = (item: string): string => {
    const [, attribute, negation, value, name = ''] = /^\[(\w+)\s*(!?)=\s*([^\]]*)\](.*)$/.exec(item) ?? [];
    if (attribute === undefined) return item;
    return (facts[attribute.replace('organisation', 'org')] === value) === !negation ? name : '';
  };
  const parts = text.split(';').map((part) => {
    const [left, right] = part.split('->');
    const from = withMembers(splitList(left), own);
    return right === undefined ? from.join() : `${from.join()}->${splitList(right).map(settled).join()}`;
  });
  return parts.join(';');
}

/** Reads `a,b->c;d`. A part with no arrow takes its right side from `defaults`, or maps to the same name. */
export function parseMappings(text: string, defaults: readonly Mapping[] = []): Mapping[] {
  return text.split(';').flatMap((part) => {
    const [left, right] = part.split('->');
    if (right !== undefined) return { from: splitList(left), to: splitList(right) };
    return splitList(left).map((name) => {
      const to = mappedFrom(defaults, name);
      return { from: [name], to: to.length > 0 ? to : [name] };
    });
  });
}

export function publicConfigurations({ configurations }: Descriptor): string[] {
  return [...configurations.values()].flatMap(({ name, isPublic }) => (isPublic ? name : []));
}

function parentsOf({ configurations }: Descriptor, child: Configuration): readonly string[] {
  return child.extends.flatMap((parent) => {
    if (!parent.startsWith('*')) return parent;
    const unwanted = (other: Configuration): boolean => parent === (other.isPublic ? '*(private)' : '*(public)');
    return [...configurations.values()].flatMap((other) => (unwanted(other) ? [] : other.name));
  });
}

/** The configuration and all that it extends, directly or not. */
export function withAncestors(descriptor: Descriptor, name: string): string[] {
  const names = new Set([name]);
  for (const each of names) {
    const configuration = descriptor.configurations.get(each);
    for (const parent of configuration ? parentsOf(descriptor, configuration) : []) names.add(parent);
  }
  return [...names];
}

/** Expands `*`, `!name` and `name(fallback)`. The result may hold names that the module lacks. */
export function selectConfigurations(descriptor: Descriptor, wanted: readonly string[]): string[] {
  return wanted.flatMap((item) => {
    const [, first = item, fallback] = /^([^(]*)\((.*)\)$/.exec(item) ?? [];
    const name = fallback === undefined || descriptor.configurations.has(first) ? first : fallback;
    if (name === '*') return publicConfigurations(descriptor).filter((each) => !wanted.includes(`!${each}`));
    const members = membersOf(descriptor.configurations.values(), name);
    if (members) return members;
    return name === '' || name.startsWith('!') ? [] : name;
  });
}
