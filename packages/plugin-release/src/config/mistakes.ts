import { describePlace, nearest, type IniEntry } from '@gbp-ts/core';
import { plainKey, type Layer } from './settings.ts';

/** The keys of `gbp release`, then those of `gbp module`, which reads the same file. */
const keys = `giturl cvspath svnurl bzrurl gitbranch cvsbranch cvsroot tagformat version_check rel_dir dist_dirname
  make_prg makefile mk_target_release maketarget path env_keep umask rhost rsh_prg distdir builddir tarball prefix
  script copy publish_to export archive versions sign keyid keyfile mailto mailfrom mail_prg smtp news url package cvsdebpath
  debianbranch builder dist
  repository build test buildscripts workspace buildhost tools installdir testhosts uathosts prodhosts category
  ivysettings subdirectory checkouts builderargs arch profiles fromapt antproperties properties retrieve
  install rollback`.split(/\s+/);

const spellings = new Map(keys.map((key) => [plainKey(key), key]));

function namesUsedBy({ value }: IniEntry): string[] {
  return [...value.matchAll(/%\(([\w-]+)\)s/g)].map(([, name = '']) => plainKey(name));
}

/** The shell drops a comment from these itself. */
const commands = new Set(['build', 'builder', 'mailprg', 'test', 'install', 'rollback']);

/** Warnings for a comment after a value, which is part of it, as in gbp.conf. */
export function commentsInValues(layers: Iterable<Layer>): string[] {
  return [...layers]
    .flatMap((layer) => [...layer])
    .filter(([key, { value }]) => spellings.has(key) && !commands.has(key) && /[ \t][#;]\s/.test(value))
    .map(([, entry]) => `${describePlace(entry)}: the comment is part of '${entry.key}'; give it a line of its own`);
}

/** Warnings for keys that are near a known one. Any other key may be a plugin's, or stand for a `%(key)s`. */
export function misspeltKeys(layers: Iterable<Layer>): string[] {
  const entries = [...layers].flatMap((layer) => [...layer.values()]);
  const used = new Set(entries.flatMap(namesUsedBy));
  return entries.flatMap((entry) => {
    const key = plainKey(entry.key);
    const meant = spellings.has(key) || used.has(key) ? undefined : spellings.get(nearest(key, spellings.keys()) ?? '');
    return meant ? [`${describePlace(entry)}: '${entry.key}' is not a setting; did you mean '${meant}'?`] : [];
  });
}
