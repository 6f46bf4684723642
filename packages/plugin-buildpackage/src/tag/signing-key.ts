import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { expandPath, GbpError, type Context } from '@gbp-ts/core';
import type { TagOptions } from '../options/tag.ts';
import { flag } from '../wording.ts';

async function tagger({ repository }: Context<unknown>): Promise<string> {
  const { exitCode, text } = await repository.git(['var', 'GIT_COMMITTER_IDENT'], { check: false });
  if (exitCode === 0) return text.replace(/ \d+ [-+]\d+$/, '');
  throw new GbpError(
    'tagger-unknown',
    'Git has no name and address to put in the tag',
    "Set them with 'git config --global user.name NAME' and 'git config --global user.email ADDRESS'.",
  );
}

async function hasKey(context: Context<unknown>, settings: ReadonlyMap<string, string>, key: string): Promise<boolean> {
  const format = settings.get('gpg.format') ?? 'openpgp';
  if (format === 'ssh') {
    const isLiteral = /^(key::|ssh-)/.test(key);
    return isLiteral || existsSync(resolve(context.repository.root, expandPath(key, context.env)));
  }
  // A program of the user's own need not know how to list keys.
  const program = settings.get('gpg.openpgp.program') ?? settings.get('gpg.program') ?? 'gpg';
  if (format !== 'openpgp' || !/(^|\/)gpg2?$/.test(program)) return true;
  return (await context.run(program, ['--batch', '--list-secret-keys', '--', key], { check: false })).exitCode === 0;
}

/** Finds out before a long build whether git will be able to write the tag after it. */
export async function checkTagger(context: Context<TagOptions>): Promise<void> {
  const { options, repository } = context;
  const identity = await tagger(context);
  if (!options['sign-tags']) return;
  const settings = await repository.gitConfig();
  const named = options.keyid || settings.get('user.signingkey');
  if (!named && settings.has('gpg.ssh.defaultkeycommand')) return;
  if (await hasKey(context, settings, named || identity)) return;
  throw new GbpError(
    'signing-key-missing',
    `There is no secret key '${named || identity}' to sign the tag with`,
    `Name one of yours with ${flag(context, 'keyid')}, or pass ${flag(context, 'no-sign-tags')}.`,
  );
}
