import { basename } from 'node:path';

export interface Interpreter {
  /** Where Debian has it. */
  readonly path: string;
  /** What the package must depend on for it, if anything. */
  readonly dependency: string | undefined;
  /** If not, dpkg has to say which package holds it. */
  readonly isKnown: boolean;
  /** Whether the script's first line must be changed to reach it. */
  readonly isMisplaced: boolean;
}

const debianInterpreters: readonly (readonly [name: RegExp, path: string, dependency?: string])[] = [
  [/^sh$/, '/bin/sh'],
  [/^dash$/, '/bin/dash'],
  [/^bash$/, '/bin/bash'],
  [/^perl[\d.]*$/, '/usr/bin/perl', '${perl:Depends}'],
  [/^python[\d.]*$/, '/usr/bin/python3', 'python3:any'],
  [/^ruby[\d.]*$/, '/usr/bin/ruby', 'ruby'],
  [/^node(js)?$/, '/usr/bin/node', 'nodejs'],
  [/^php[\d.]*$/, '/usr/bin/php', 'php-cli'],
  [/^tclsh[\d.]*$/, '/usr/bin/tclsh', 'tcl'],
  [/^wish[\d.]*$/, '/usr/bin/wish', 'tk'],
  [/^lua$/, '/usr/bin/lua', 'lua5.4 | lua'],
  [/^awk$/, '/usr/bin/awk'],
  [/^sed$/, '/bin/sed'],
  [/^Rscript$/, '/usr/bin/Rscript', 'r-base-core'],
  [/^zsh$/, '/bin/zsh', 'zsh'],
  [/^m?ksh$/, '/bin/ksh', 'ksh | mksh'],
  [/^t?csh$/, '/bin/tcsh', 'tcsh'],
];

/** These come in a package of their own name. */
const ownPackages = /^(fish|[gm]awk|expect|make|lua\d\.\d|luajit|pypy3|octave|racket|sbcl|clisp|gjs|gnuplot|yash|rc)$/;

export function findInterpreter(script: string): Interpreter | undefined {
  const [, first = '', second = ''] = /^#![ \t]*(\S+)(?:[ \t]+(?:-S[ \t]+)?(\S+))?/.exec(script) ?? [];
  const name = basename(basename(first) === 'env' ? second : first);
  if (!/^[a-zA-Z][\w.+-]+$/.test(name)) return undefined;
  const [known, path = `/usr/bin/${name}`, dependency] =
    debianInterpreters.find(([pattern]) => pattern.test(name)) ?? [];
  const isOwnPackage = ownPackages.test(name);
  return {
    path,
    dependency: isOwnPackage ? name : dependency,
    isKnown: isOwnPackage || !!known,
    isMisplaced: first !== path,
  };
}

export const hasPod = (script: string): boolean => /^=head1 /m.test(script);

function podSection(script: string, heading: string): string[] {
  const lines = script.split('\n');
  const start = lines.findIndex((line) => line.startsWith(`=head1 ${heading}`));
  const rest = start < 0 ? [] : lines.slice(start + 1);
  const end = rest.findIndex((line) => line.startsWith('='));
  const text = (end < 0 ? rest : rest.slice(0, end)).join('\n').replace(/[A-Z]<([^<>]*)>/g, '$1');
  return text
    .split(/\n[ \t]*\n/)
    .map((paragraph) => paragraph.trim().replace(/\s+/g, ' '))
    .filter(Boolean);
}

/** The words after the dash in POD's NAME, and the first paragraph of its DESCRIPTION. */
export function describe(script: string): { summary: string | undefined; paragraph: string | undefined } {
  const [name = ''] = podSection(script, 'NAME');
  return { summary: / -+ (.+)/.exec(name)?.[1]?.replace(/\.$/, ''), paragraph: podSection(script, 'DESCRIPTION')[0] };
}
