import type { Sources } from '../build/sources.ts';
import { callOf, versionAfter, versionOfNumbers, wholeFile, type Declaration, type Passage } from './declaration.ts';

const setting = (variable: string): RegExp => new RegExp(`^[ \\t]*set[ \\t]*\\(\\s*${variable}\\s+"?`, 'im');

/** The version that a text such as `${MAJOR}.${MINOR}` stands for. One variable may stand for such a text in turn. */
function versionOfVariables(lists: Passage, text: string, isNested = false): Declaration[] {
  const whole = /^\$\{\w+\}(?:\.\$\{\w+\})*(?=["\s)])/.exec(text)?.[0] ?? '';
  const [first, ...rest] = whole.match(/\w+/g) ?? [];
  if (!first) return [];
  if (rest.length > 0) return versionOfNumbers(lists, [first, ...rest], setting, 'cmake');
  const [, value = '', ...later] = lists.text.split(setting(first));
  const found =
    value.startsWith('$') && !isNested
      ? versionOfVariables(lists, value, true)
      : versionAfter(lists, setting(first), 'cmake');
  return later.length > 0 ? found.map((one) => ({ ...one, system: undefined })) : found;
}

export function cmakeVersions(sources: Sources): Declaration[] {
  const lists = wholeFile(sources, 'CMakeLists.txt');
  const project = callOf(lists, /\bproject[ \t]*\(/i);
  const start = /\sVERSION\s+"?/;
  const stated = project?.text.split(start)[1];
  if (stated) return stated.startsWith('$') ? versionOfVariables(lists, stated) : versionAfter(project, start, 'cmake');
  // Before project() took a version, these were the custom.
  const name = /\w+/.exec(project?.text ?? '')?.[0];
  const variables = ['MAJOR', 'MINOR', 'PATCH'].map((part) => `${name ?? ''}_(?:VERSION_${part}|${part}_VERSION)`);
  return name
    ? [...versionOfNumbers(lists, variables, setting), ...versionAfter(lists, setting(`${name}_VERSION`))]
    : [];
}
