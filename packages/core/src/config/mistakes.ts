import { basename } from 'node:path';
import type { Environment } from '../process/types.ts';
import { nearest } from '../text/suggest.ts';
import { sectionsOf, type Config } from './config.ts';
import { describePlace, hasComment, isQuoted, type IniSection } from './ini.ts';

export interface Vocabulary {
  readonly sections: ReadonlySet<string>;
  readonly keys: ReadonlySet<string>;
}

function sectionMistakes(section: IniSection, known: Vocabulary, env: Environment): string[] {
  const { name } = section;
  const modern = name.replace(/^(git|gbp)-/, '');
  if (name === 'DEFAULT' || known.sections.has(name)) return [];
  if (known.sections.has(modern)) {
    if (env.GBP_DISABLE_SECTION_DEPRECATION) return [];
    return [`${describePlace(section)}: [${name}] is an old-style section; rename it to [${modern}]`];
  }
  // Sections of the RPM commands and of other tools are no mistake.
  const meant = modern.endsWith('-rpm') ? undefined : nearest(modern, ['DEFAULT', ...known.sections]);
  return meant ? [`${describePlace(section)}: [${name}] is ignored; did you mean [${meant}]?`] : [];
}

function keyMistakes(section: IniSection, known: Vocabulary): string[] {
  return [...section.entries.values()]
    .filter(({ key }) => !known.keys.has(key))
    .map((entry) => {
      const meant =
        nearest(entry.key.replace(/^-*(git[-_])?(no[-_])?/, ''), known.keys) ?? nearest(entry.key, known.keys);
      const hint = meant ? `; did you mean '${meant}'?` : '';
      return `${describePlace(entry)}: '${entry.key}' is not a setting and is ignored${hint}`;
    });
}

/** As in gbp, quotes and a comment belong to the value, which is never what a tag's or branch's name wants. */
function valueMistakes(section: IniSection): string[] {
  return [...section.entries.values()].flatMap((entry) => {
    const { key, value } = entry;
    if (!/^(debian|upstream|upstream-vcs)-(tag|branch)$/.test(key)) return [];
    const place = describePlace(entry);
    if (hasComment(value)) return [`${place}: the comment is part of '${key}'; give it a line of its own`];
    return isQuoted(value) ? [`${place}: the quotes are part of '${key}'; leave them out`] : [];
  });
}

/** What the files say in vain. Keys are checked in the sections of `commands`. */
export function configMistakes(
  config: Config,
  commands: readonly string[],
  known: Vocabulary,
  env: Environment,
): string[] {
  const read = new Set(commands.flatMap(sectionsOf));
  return config.files.flatMap((file) => [
    ...(file.tracked && basename(file.path) === '.gbp.conf' && !env.GBP_DISABLE_GBP_CONF_DEPRECATION
      ? [`${file.path} is a deprecated place for configuration; move it to debian/gbp.conf`]
      : []),
    ...file.warnings,
    ...[...file.sections.values()].flatMap((section) => [
      ...sectionMistakes(section, known, env),
      ...(read.has(section.name) ? [...keyMistakes(section, known), ...valueMistakes(section)] : []),
    ]),
  ]);
}
