import { findProgram, GbpError, missingProgram } from '@gbp-ts/core';
import type { UploadContext } from '../options.ts';
import type { Release } from '../release.ts';

async function requireKey(context: UploadContext, program: string, key: string): Promise<void> {
  // A program of the user's own need not know how to list keys.
  if (!/(^|\/)gpg2?$/.test(program)) return;
  if (!findProgram(program, context.env)) throw missingProgram(program);
  const { text } = await context.run(program, ['--batch', '--with-colons', '--list-secret-keys', '--', key], {
    check: false,
  });
  const keys = text.split('\n').filter((line) => line.startsWith('sec:'));
  // In the twelfth field, a capital letter says what the key as a whole can do today.
  if (keys.some((line) => line.split(':')[11]?.includes('S'))) return;
  throw new GbpError(
    'signing-key-missing',
    keys.length > 0
      ? `The key '${key}' cannot sign: it may have expired`
      : `There is no secret key '${key}' to sign with`,
    "Name one of yours with --keyid; 'gpg --list-secret-keys' shows them.",
  );
}

/** devscripts' configuration is a shell script. */
const readDebsignSettings = `DEBSIGN_PROGRAM= DEBSIGN_KEYID= DEBSIGN_MAINT=
for file in /etc/devscripts.conf ~/.devscripts; do [ -r "$file" ] && . "$file" >&2; done
printf '%s\\n' "$DEBSIGN_PROGRAM" "\${DEBSIGN_KEYID:-$DEBSIGN_MAINT}"`;

/** The key that debsign is to use, which must be there. */
export async function findUploadKey(context: UploadContext, { top }: Release): Promise<string> {
  const [program, configured] = (await context.run('sh', ['-c', readDebsignSettings], { check: false })).text.split(
    '\n',
  );
  const { name, email } = top.trailer;
  const key = context.options.keyid || configured || context.env.DEB_SIGN_KEYID || `${name} <${email}>`;
  await requireKey(context, program || 'gpg', key);
  return key;
}

/** The key that git will sign the tag with, which must be there. The service knows OpenPGP keys only. */
export async function findTagKey(context: UploadContext): Promise<string> {
  const { repository, options } = context;
  const config = await repository.gitConfig();
  const format = config.get('gpg.format') ?? 'openpgp';
  if (format !== 'openpgp') {
    throw new GbpError(
      'not-openpgp',
      `Git is set to sign with ${format}, and tag2upload takes OpenPGP signatures only`,
      "Run 'git config gpg.format openpgp', and name your key with --keyid.",
    );
  }
  const { text: identity } = await repository.git(['var', 'GIT_COMMITTER_IDENT'], { check: false });
  const key = options.keyid || config.get('user.signingkey') || identity.replace(/ \d+ [-+]\d+$/, '');
  await requireKey(context, config.get('gpg.openpgp.program') ?? config.get('gpg.program') ?? 'gpg', key);
  return key;
}
