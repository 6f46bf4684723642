import { chmodSync, copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { namesIn, quoteShell, type Context } from '@gbp-ts/core';
import { parseControl } from '@gbp-ts/core/control';
import type { BuilderSettings } from './types.ts';

/** Pbuilder has no option for it, so a hook tells the chroot's apt of a small repository. Returns a pbuilderrc. */
async function writePbuilderConfig(context: Context<unknown>, folder: string): Promise<string> {
  const top = context.effects.temporaryDirectory();
  const [packages, hooks, config] = ['packages', 'hooks', 'pbuilderrc'].map((name) => join(top, name)) as [
    string,
    string,
    string,
  ];
  for (const each of [packages, hooks]) mkdirSync(each);
  const names = namesIn(folder).filter((name) => name.endsWith('.deb'));
  for (const name of names) copyFileSync(join(folder, name), join(packages, name));
  const { stdout } = await context.run('dpkg-scanpackages', ['--multiversion', '.'], { cwd: packages });
  writeFileSync(join(packages, 'Packages'), stdout);
  // The archive may have a higher version of the same package.
  const pins = parseControl(stdout, 'Packages').map(
    (each) => `Package: ${each.require('Package')}\nPin: version ${each.require('Version')}\nPin-Priority: 1001\n`,
  );
  writeFileSync(join(packages, 'pins'), pins.join('\n'));
  // apt reads them as a user of its own.
  for (const name of ['.', 'Packages', ...names]) chmodSync(join(packages, name), name === '.' ? 0o755 : 0o644);

  const list = '/etc/apt/sources.list.d/gbp-extra-packages.list';
  const hook = [
    '#!/bin/sh -e',
    `echo 'deb [trusted=yes] file:/gbp-extra-packages ./' >${list}`,
    'cp /gbp-extra-packages/pins /etc/apt/preferences.d/gbp-extra-packages',
    `apt-get update -o Dir::Etc::SourceList=${list} -o Dir::Etc::SourceParts=- -o APT::Get::List-Cleanup=false`,
  ];
  writeFileSync(join(hooks, 'D00gbp-extra-packages'), `${hook.join('\n')}\n`, { mode: 0o755 });
  const lines = [
    `gbp_hooks=${quoteShell(hooks)}`,
    'if [ -d "$HOOKDIR" ] && [ "$HOOKDIR" != "$gbp_hooks" ]; then',
    '  for gbp_hook in "$(readlink -f "$HOOKDIR")"/*; do [ ! -e "$gbp_hook" ] || ln -sf "$gbp_hook" "$gbp_hooks"; done',
    'fi',
    'HOOKDIR=$gbp_hooks',
    `BINDMOUNTS="$BINDMOUNTS "${quoteShell(`${packages}:/gbp-extra-packages`)}`,
  ];
  writeFileSync(config, `${lines.join('\n')}\n`);
  return config;
}

const sbuildPins = '/etc/apt/preferences.d/gbp-extra-packages';

/** Sbuild's own archive has no priority, so a higher version in Debian's would win. Below 1000 nothing is downgraded. */
const preferSbuildArchive = [
  `--chroot-setup-commands=(echo 'Package: *'; echo 'Pin: release o=sbuild-build-depends-archive'; echo 'Pin-Priority: 999') >${sbuildPins}`,
  `--chroot-cleanup-commands=rm -f ${sbuildPins}`,
];

/** The settings under which the builder's chroot can install the packages in a folder. */
export async function withExtraPackages(
  context: Context<unknown>,
  settings: BuilderSettings,
  folder: string,
): Promise<BuilderSettings> {
  const { kind, command = '', args = [] } = settings;
  const told = { ...settings, env: { ...settings.env, GBP_EXTRA_PACKAGES: folder } };
  if (kind === 'sbuild' || (kind === 'plain' && /^\s*sbuild(\s[^;|&\n]*)?$/.test(command)))
    return { ...told, args: [...args, `--extra-package=${folder}`, ...preferSbuildArchive] };
  if (kind === 'plain') return told;
  const own = settings.pbuilderOptions || (context.env.GIT_PBUILDER_OPTIONS ?? '');
  return { ...told, pbuilderOptions: `${own} --configfile ${quoteShell(await writePbuilderConfig(context, folder))}` };
}
