/** Dpkg-buildpackage's letters for what to build. Sbuild has `-A` too, for "also arch-independent", and keeps it. */
const buildTypes: Readonly<Record<string, string>> = {
  S: 'source',
  b: 'binary',
  B: 'any',
  F: 'full',
  g: 'source,all',
  G: 'source,any',
};

function forBuildTypes(types: string): string[] {
  const parts = types.replace('full', 'source,binary').replace('binary', 'any,all').split(',');
  const flag = (type: string, name: string): string => `--${parts.includes(type) ? '' : 'no-'}${name}`;
  return [flag('source', 'source'), flag('any', 'arch-any'), flag('all', 'arch-all')];
}

type Translation = readonly [pattern: RegExp, translate: (value: string, word: string) => readonly string[]];

/** Options of debuild and dpkg-buildpackage that sbuild rejects, or takes for something else. */
const translations: readonly Translation[] = [
  // Sbuild signs only when it is given a key, and sees to root itself.
  [
    /^(?:-u[sci]|--no-sign|--unsigned-(?:source|changes|buildinfo)|(?:-r|--root-command=)fakeroot)$/,
    (): string[] => [],
  ],
  // These ask for what sbuild does anyway, or turn off parts of debuild.
  [/^--(?:no-tgz-check|no-conf|no-check|no-post-clean|check-builddeps)$/, (): string[] => []],
  [/^--pre-clean$/, (): string[] => ['--clean-source']],
  [/^-([SbBFgG])$/, (letter): string[] => forBuildTypes(buildTypes[letter] ?? '')],
  [/^--build=((?:source|any|all|binary|full)(?:,.+)?)$/, forBuildTypes],
  [/^-sa$/, (): string[] => ['--force-orig-source']],
  [/^(?:-nc|--no-pre-clean)$/, (): string[] => ['--no-clean-source']],
  [/^--no-lintian$/, (): string[] => ['--no-run-lintian']],
  [/^--lintian$/, (): string[] => ['--run-lintian']],
  [/^(?:-P|--build-profiles=)(.+)/, (names): string[] => [`--profiles=${names}`]],
  [/^(?:-a|--host-arch=)(.+)/, (arch): string[] => [`--host=${arch}`]],
  [/^(?:-a|--host-arch)$/, (): string[] => ['--host']],
  [/^--sign-key(?:id)?=(.+)/, (key): string[] => [`--keyid=${key}`]],
  [/^--source-option=(.+)/, (option): string[] => [`--dpkg-source-opt=${option}`]],
  [/^(?:-[iIzZ]|--(?:diff-ignore|tar-ignore|compression))/, (_, word): string[] => [`--dpkg-source-opt=${word}`]],
  [
    /^(?:-s[di]$|-tc$|-v\d|-J|-jauto$|--(?:jobs=auto|jobs-try|jobs-force|post-clean|no-check-builddeps|changes-option=|buildinfo-option=))/,
    (_, word): string[] => [`--debbuildopt=${word}`],
  ],
];

/** Sbuild's options whose value, in the next word, may look like an option. */
const passesOn = /^--[\w-]*(opts?|args?|commands)$/;

/** The builder's arguments in sbuild's spelling. Its own stay as they are. */
export function translateArguments(args: readonly string[]): string[] {
  return args.flatMap((word, index) => {
    if (passesOn.test(args[index - 1] ?? '')) return word;
    // With a value, it is sbuild's distribution.
    if (word === '-d' && (args[index + 1] ?? '-').startsWith('-')) return '--debbuildopt=-d';
    // Sbuild's own needs a number.
    if (/^(?:-j|--jobs)$/.test(word) && !/^\d+$/.test(args[index + 1] ?? '')) return '--debbuildopt=-j';
    const [pattern, translate] = translations.find(([candidate]) => candidate.test(word)) ?? [];
    return translate?.(pattern?.exec(word)?.[1] ?? '', word) ?? word;
  });
}

/** The value of one of sbuild's options, such as `chroot` or its letter `c`. */
export function valueIn(args: readonly string[], name: string, letter?: string): string | undefined {
  const pattern = new RegExp(`^(?:--${name}(?:=|$)${letter ? `|-${letter}` : ''})(.*)`);
  return args
    .flatMap((word, index) => {
      const attached = passesOn.test(args[index - 1] ?? '') ? undefined : pattern.exec(word)?.[1];
      return attached === undefined ? [] : attached || (args[index + 1] ?? '');
    })
    .at(-1);
}
