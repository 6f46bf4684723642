import { decodeText, errorMessage } from '@gbp-ts/core';
import { displayUrl } from '@gbp-ts/core/download';
import { parse } from 'yaml';
import { changeWithGit, type Workplace } from '../branches.ts';
import { onlyPlainProtocols } from './source.ts';

const metadataPath = 'debian/upstream/metadata';
const remote = 'upstreamvcs';

function repositoryIn(metadata: Buffer | undefined): string {
  if (!metadata) throw new Error('there is no such file');
  const fields: unknown = parse(decodeText(metadata), { schema: 'failsafe', uniqueKeys: false, logLevel: 'error' });
  const url: unknown = Object.entries(fields ?? {}).find(([key]) => key.toLowerCase() === 'repository')?.[1];
  // A branch may follow the address, as in Vcs-Git.
  const address = typeof url === 'string' ? url.trim().replace(/\s-b\s.*/s, '') : '';
  if (!address) throw new Error('it has no Repository field');
  if (/^-|^[\w+.-]*::|\n/.test(address)) throw new Error(`'${address}' is not a plain address`);
  return address;
}

/** The clone is of use without upstream's history, so whatever goes wrong here is a warning. */
export async function addUpstreamVcs(context: Workplace): Promise<void> {
  const { repository, effects, log } = context;
  let url: string;
  try {
    url = repositoryIn(await repository.readFile('HEAD', metadataPath));
  } catch (error) {
    log.warn(`Cannot add upstream's repository from ${metadataPath}: ${errorMessage(error)}`);
    return;
  }
  log.info(`Adding ${displayUrl(url)} as the remote '${remote}'`);
  await changeWithGit(context, ['remote', 'add', '--', remote, url]);
  const settings = { cwd: repository.root, env: onlyPlainProtocols, live: true, check: false };
  const { exitCode } = await effects.run('git', ['fetch', '--quiet', remote], settings);
  if (exitCode !== 0) log.warn(`Cannot fetch from it now; try 'git fetch ${remote}' later`);
}
