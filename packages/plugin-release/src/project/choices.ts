import { resolve } from 'node:path';
import type { Context, OptionValues } from '@gbp-ts/core';
import type { Settings } from '../config/settings.ts';
import type { createOptions, reportOptions } from '../options.ts';

/** The options that the user gave. They are saved with a release, for its resumption. */
export type Choices = Partial<OptionValues<typeof createOptions & Pick<typeof reportOptions, 'conf'>>> & {
  /** The keys for files. A `keyid` from `gbp.conf` is for tags alone, and must not turn the signing of files on. */
  readonly fileKeys?: string | undefined;
};

export type CommandContext<More = unknown> = Context<Choices & { readonly json: boolean } & More>;

export function choicesOf(context: Context<Choices>): Choices {
  const given = Object.entries(context.options).filter(([name]) => context.origin(name) !== 'default');
  const { conf, keyfile, keyid } = context.options;
  return {
    ...Object.fromEntries(given),
    ...(conf && { conf: resolve(context.cwd, conf) }),
    ...(keyfile && { keyfile: resolve(context.cwd, keyfile) }),
    ...(context.origin('keyid') === 'command-line' && { fileKeys: keyid }),
  };
}

/** An option beats a variable, which beats `release.conf`. */
export function applyChoices({ env }: Context<unknown>, settings: Settings, choices: Choices): Settings {
  const { cvsroot, makefile, mailprg, news, url, keyfile } = choices;
  return settings.with({
    ...{ cvsroot, makefile, mailprg, news, url, keyfile },
    makeprg: choices.makeprg ?? (env.MAKE || undefined),
    rshprg: choices.rshprg ?? (env.RSHELL || undefined),
    rhost: choices.rhost?.join(' '),
    mailto: choices.mailto?.join('\n'),
    smtp: mailprg && '',
    keyid: choices.fileKeys,
    sign: choices.sign?.toString(),
  });
}
