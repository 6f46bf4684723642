import { decodeText, GbpError, listSome, type Identity } from '@gbp-ts/core';
import { formatChangelogDate, formatEntry } from '@gbp-ts/core/changelog';
import { displayUrl } from '@gbp-ts/core/download';
import type { OrigContext } from '../../orig/options.ts';
import type { Release } from '../../orig/identify.ts';
import type { Situation } from '../../orig/situation.ts';
import type { Script } from '../fetch.ts';
import { scriptSetting } from '../settings.ts';
import { findDependencies } from './dependencies.ts';
import { packagingFiles } from './templates.ts';

/** Debian's variables come before git's identity. */
async function findMaintainer({ env, repository }: OrigContext): Promise<Identity> {
  const { text } = await repository.git(['var', 'GIT_AUTHOR_IDENT']);
  const [, gitName = '', gitEmail = '', date = ''] = /^([^<]*) <([^>]*)> (.*)$/.exec(text) ?? [];
  const [, name, email] = /^([^<]*?) ?<(.*)>$/.exec(env.DEBEMAIL ?? '') ?? [];
  return { name: env.DEBFULLNAME || name || gitName, email: email || env.DEBEMAIL || gitEmail, date };
}

/** What the next import must know to do the same. */
function settingsFor(
  context: OrigContext,
  { usesPristineTar, debian }: Situation,
  address: string,
): Record<string, string> {
  const given = (['upstream-branch', 'upstream-tag'] as const).filter((option) => context.origin(option) !== 'default');
  const settings = {
    ...(debian.name !== 'master' && { 'debian-branch': debian.name }),
    ...Object.fromEntries(given.map((option) => [option, context.options[option]])),
    'pristine-tar': usesPristineTar ? 'True' : 'False',
    'script-url': address,
    'version-regex': scriptSetting(context, 'version-regex'),
    'version-command': scriptSetting(context, 'version-command'),
  };
  return Object.fromEntries(Object.entries(settings).filter(([, value]) => value));
}

async function findObstacle(
  context: OrigContext,
  { debian, upstream, merges, isNew }: Situation,
  script: Script,
): Promise<string | undefined> {
  if (debian.tip && (await context.repository.resolve(`${debian.tip}:debian`)))
    return `'${debian.name}' has a debian/ already`;
  if (debian.name === upstream.name || !(merges || isNew)) return 'this import leaves the Debian branch alone';
  if (!/^\w[\w.+-]*$/.test(script.fileName) || script.fileName === 'debian')
    return `'${script.fileName}' is no name for a command`;
  return /\p{Cc}/u.test(script.address) ? "the script's address holds a control character" : undefined;
}

/** Checks that a `debian/` can be started, and returns the step that commits it. */
export async function planPackaging(
  context: OrigContext,
  situation: Situation,
  script: Script,
  { source, version }: Release,
): Promise<(commit: string) => Promise<string>> {
  const { repository, log } = context;
  const obstacle = await findObstacle(context, situation, script);
  if (obstacle)
    throw new GbpError('cannot-init', `--init cannot write debian/: ${obstacle}`, 'Run the command without --init.');

  const { name, email, date } = await findMaintainer(context);
  const seconds = parseInt(date, 10);
  const address = displayUrl(script.address);
  const text = decodeText(script.content);
  const dependencies = await findDependencies(context, text);
  const files = {
    ...packagingFiles({
      source,
      address,
      fileName: script.fileName,
      text,
      dependencies,
      program: context.program,
      isFromWindows: /^\xef\xbb\xbf|^[^\n]*\r\n/.test(script.content.toString('latin1', 0, 512)),
      maintainer: `${name} <${email}>`,
      year: new Date(seconds * 1000).getUTCFullYear(),
      settings: settingsFor(context, situation, address),
    }),
    changelog: formatEntry({
      source,
      version: `${version}-1`,
      distribution: 'unstable',
      fields: [['urgency', 'medium']],
      changes: ['  * Initial release.'],
      trailer: { name, email, date: formatChangelogDate(seconds, 0) },
    }),
  };
  return async (parent) => {
    const entries = await Promise.all(
      Object.entries(files).map(async ([path, content]) => ({
        path: Buffer.from(`debian/${path}`),
        mode: path === 'rules' ? '100755' : '100644',
        id: await repository.writeBlob(content),
      })),
    );
    log.info('Adding debian/. Check debian/copyright, and the description and dependencies in debian/control');
    if (dependencies.unknown.length > 0) {
      log.warn(
        `The script seems to use what no installed package has, so Depends lacks it: ${listSome(dependencies.unknown)}`,
      );
    }
    const tree = await repository.writeTree(parent, entries);
    return repository.writeCommit({ tree, parents: [parent], message: 'Add the Debian packaging\n' });
  };
}
