import { basename } from 'node:path';

/** The name that we were called by. Where it is `gbp-ts`, `gbp` may be Debian's. */
export function programName(): 'gbp' | 'gbp-ts' {
  return basename(process.argv[1] ?? '') === 'gbp-ts' ? 'gbp-ts' : 'gbp';
}

/** Advice and help are written with `gbp`. This makes their commands work when pasted. */
export function asCalled(advice: string): string {
  if (programName() === 'gbp') return advice;
  return advice.replace(/(?<=^ {0,8}|['`]|\b[Rr]un |(?<!Would run)[:;|&] )gbp(?= [a-zA-Z<[-])/gm, programName());
}
