import { basename } from 'node:path';

/** The name that we were called by. Where it is `gbp-ts`, `gbp` may be Debian's. */
export function programName(): 'gbp' | 'gbp-ts' {
  return basename(process.argv[1] ?? '') === 'gbp-ts' ? 'gbp-ts' : 'gbp';
}

/** The command of a line such as `gbp --builtin update`, whose plain name may be a team's. */
function askedAsBuiltIn(): string | undefined {
  const [first, name] = process.argv.slice(2);
  return first === '--builtin' ? name : undefined;
}

/** Advice and help are written with `gbp`. This makes their commands work when pasted. */
export function asCalled(advice: string): string {
  const builtIn = askedAsBuiltIn();
  if (programName() === 'gbp' && !builtIn) return advice;
  return advice.replace(
    /(?<=^ {0,8}|['`]|\b[Rr]un |(?<!Would run)[:;|&] )gbp(?= ([a-zA-Z<[-][\w-]*))/gm,
    (_, name) => programName() + (name === builtIn ? ' --builtin' : ''),
  );
}
