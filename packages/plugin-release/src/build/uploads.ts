import type { Make } from './makefile.ts';
import type { Sources } from './sources.ts';

const uploaders = 'twine|setup\\.py|cargo|flit|poetry|hatch|pdm|uv|maturin|npm|yarn|pnpm';
const uploads = new RegExp(
  `\\b(?:(?:${uploaders})\\b.{0,200}\\s(?:upload|publish)|git\\W+push|(?:gh|glab|cargo|semantic)[ -]+release)(?![\\w-])`,
  'i',
);

/** Without comments and what is merely printed, which may well tell the user to upload. */
const commandsIn = (text: string): string => text.replace(/(^|\s)#.*|\b(echo|printf)\s("[^"\n]*"|[^;&|\n])*/gm, ' ');

/**
 * In many a makefile, 'release' means an upload, which a test build must never make.
 * This follows every word that names a target, a variable or a script of the sources.
 */
export function mayUpload(make: Make, sources: Sources, target: string): boolean {
  const names = new Set([target]);
  for (const name of names) {
    const script = name.includes('/') || name.endsWith('.sh') ? sources.read(name).replace(/\\\r?\n/g, ' ') : '';
    const isScript = name.endsWith('.sh') || script.startsWith('#!');
    const own = commandsIn(`${make.rulesFor(name)}\n${make.valuesOf(name)}`);
    if (uploads.test(own) || (isScript && uploads.test(commandsIn(script)))) return true;
    for (const word of own.match(/[\w.][\w./-]*/g) ?? []) if (!word.includes('..')) names.add(word);
  }
  return false;
}
