import { basename } from 'node:path';
import type { Settings } from '../config/settings.ts';
import { commandOf, type BuildRequest, type Command } from './recipe.ts';
import type { Sources } from './sources.ts';

/** What the text of a makefile tells. Asking make would run the package's code, in a dry run too. */
export interface Make {
  /** The name of the makefile, if there is one before anything is configured. */
  readonly file: string | undefined;
  /** The configured target for a tarball. */
  readonly tarballTarget: string | undefined;
  /** The rules for a target, with their commands. Empty if the text has none. */
  rulesFor(target: string): string;
  /** All that the text assigns to a variable. */
  valuesOf(variable: string): string;
  /** Whether make may know a target all the same, by a pattern, a variable or a file that we cannot read. */
  readonly mayHaveMore: boolean;
  command(target: string): Command;
}

export function targetOf(settings: Settings, key: string): string | undefined {
  const target = settings.command(key);
  if (target?.startsWith('-')) throw settings.invalid(key, "Name a target; options for make belong in 'makeprg'.");
  return target;
}

function readWithIncludes(sources: Sources, file: string): { text: string; isWhole: boolean } {
  const names = new Set([file]);
  let text = '';
  for (const name of names) {
    const part = sources.read(name).replace(/\\\r?\n/g, ' ');
    text += `${part}\n`;
    for (const [, list = ''] of part.matchAll(/^ *[-s.]?include[ \t]([^#\n]*)/gm))
      for (const included of list.match(/\S+/g) ?? []) names.add(included);
  }
  return { text, isWhole: [...names].every((name) => sources.has(name)) };
}

function rulesIn(text: string): { targets: string[]; rest: string }[] {
  const found = text.matchAll(/^(?!\t)([^:=#\n]+)::?(?![:=])(.*(?:\r?\n\t.*)*)/gm);
  return [...found].map(([, targets = '', rest = '']) => ({ targets: targets.trim().split(/\s+/), rest }));
}

/** The names behind a target such as `$(PROGRAM)`, if the text sets that variable once, and to plain words. */
function spelledOut(target: string, text: string): string[] {
  const variable = /^\$[({](\w+)[)}]$/.exec(target)?.[1];
  if (!variable) return [target];
  const [only, another] = text.matchAll(new RegExp(`\\b${variable}[ \\t]*([:?+!]*)=([^#\\n]*)`, 'g'));
  const [, kind = '?', value = ''] = another ? [] : (only ?? []);
  return /^:*$/.test(kind) && !value.includes('$') ? (value.match(/\S+/g) ?? []) : [target];
}

export function inspectMakefile(request: BuildRequest, sources: Sources): Make {
  const { settings } = request;
  const named = settings.command('makefile');
  if (named && !sources.has(named) && !sources.has(`${named}.in`) && !sources.has('Makefile.PL'))
    throw settings.invalid('makefile', 'Name a committed file, from the top of the sources.');
  const file = (named ? [named] : ['GNUmakefile', 'makefile', 'Makefile']).find((name) => sources.has(name));
  const { text, isWhole } = file ? readWithIncludes(sources, file) : { text: '', isWhole: true };
  const assignments = [...text.matchAll(/^(?:export +)?([\w.-]+)[ \t]*[:?+!]*=(.*)/gm)];
  const rules = rulesIn(text).map(({ targets, rest }) => ({
    targets: targets.flatMap((one) => spelledOut(one, text)),
    rest,
  }));
  const rulesFor = (target: string): string =>
    rules.flatMap(({ targets, rest }) => (targets.includes(target) ? `:${rest}` : [])).join('\n');
  const make = commandOf(request, 'makeprg', 'make');
  const isOpen = (target: string): boolean => /^(%|\.DEFAULT|\$[({][^/.]*)$/.test(target);
  const isPlainMake = make.length === 1 && /^g?make$/.test(basename(make[0] ?? ''));
  return {
    file,
    tarballTarget: targetOf(settings, 'maketarget'),
    rulesFor,
    valuesOf: (variable) =>
      assignments.flatMap(([, name, value]) => (name === variable ? (value ?? []) : [])).join('\n'),
    mayHaveMore:
      !isWhole || !isPlainMake || /\$[({]eval /.test(text) || rules.some(({ targets }) => targets.some(isOpen)),
    command(target): Command {
      // Make would take a file or folder of the target's name for its finished result.
      const isHidden =
        sources.has(target) &&
        !rulesFor('.PHONY')
          .split(/[\s:]+/)
          .includes(target);
      return [...make, ...(named ? ['-f', named] : []), ...(isHidden ? [`--eval=.PHONY: ${target}`] : []), target];
    },
  };
}
