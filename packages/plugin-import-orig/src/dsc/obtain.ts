import { readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { GbpError, requireProgram } from '@gbp-ts/core';
import { displayUrl, download, fileNameOfUrl, isUrl } from '@gbp-ts/core/download';
import type { DscContext } from './options.ts';
import { verifyChecksums } from './checksums.ts';
import { readSourcePackage, type SourcePackage } from './source-package.ts';

function downloaded(context: DscContext, directory: string, name: string): [SourcePackage, ...SourcePackage[]] {
  const names = readdirSync(directory).filter((file) => file.endsWith('.dsc'));
  const [first, ...rest] = names.map((file) => readSourcePackage(context, join(directory, file)));
  if (first) return [first, ...rest];
  throw new GbpError('no-dsc-downloaded', `No source package was downloaded for '${name}'`, 'Check its name.');
}

async function requireTrustedSignature(context: DscContext, { path }: SourcePackage, url: string): Promise<void> {
  requireProgram('dscverify', 'devscripts');
  const { exitCode, text, stderr } = await context.run('dscverify', [path], { check: false });
  if (exitCode === 0) return;
  throw new GbpError(
    'dsc-not-authenticated',
    `dscverify does not accept '${displayUrl(url)}':\n${`${text}\n${stderr}`.trim()}`,
    "Install debian-keyring, add the signer's keyring to DSCVERIFY_KEYRINGS in ~/.devscripts, or pass --allow-unauthenticated.",
  );
}

async function fromUrl(context: DscContext, url: string): Promise<SourcePackage> {
  const path = join(context.effects.temporaryDirectory(), fileNameOfUrl(url));
  context.log.info(`Downloading '${displayUrl(url)}'`);
  await download(context, url, path);
  const found = readSourcePackage(context, path);
  for (const file of found.files)
    await download(context, new URL(`./${file.name.replaceAll('%', '%25')}`, url).href, file.path);
  if (context.options['allow-unauthenticated']) return found;
  // A damaged download is not a matter of trust.
  await verifyChecksums(found);
  await requireTrustedSignature(context, found, url);
  return found;
}

/** For the addresses that only curl or wget can fetch. Dget checks the signature itself. */
async function fromFtp(context: DscContext, url: string): Promise<SourcePackage> {
  requireProgram('dget', 'devscripts');
  const cwd = context.effects.temporaryDirectory();
  context.log.info(`Downloading '${displayUrl(url)}' with dget`);
  const trust = context.options['allow-unauthenticated'] ? ['--allow-unauthenticated'] : [];
  await context.run('dget', ['--download-only', '--quiet', ...trust, url], { cwd });
  return downloaded(context, cwd, displayUrl(url))[0];
}

async function fromApt(context: DscContext, name: string): Promise<SourcePackage> {
  const cwd = context.effects.temporaryDirectory();
  context.log.info(`Downloading '${name}' with apt-get`);
  const trust = context.options['allow-unauthenticated'] ? ['--allow-unauthenticated'] : [];
  await context.run('apt-get', ['--download-only', ...trust, '-qq', 'source', '--', name], { cwd });
  return downloaded(context, cwd, name)[0];
}

/** The package that a path, an address or `apt:NAME` stands for, with its files on this machine. */
export async function obtainPackage(context: DscContext, argument: string): Promise<SourcePackage> {
  if (argument.startsWith('apt:')) return fromApt(context, argument.replace(/^apt:\/{0,3}/, ''));
  if (argument.startsWith('ftp://')) return fromFtp(context, argument);
  if (isUrl(argument) && !argument.startsWith('file://')) return fromUrl(context, argument);
  if (!context.options.download)
    return readSourcePackage(context, resolve(context.cwd, argument.replace(/^file:\/\//, '')));
  context.log.warn(`--download is the old spelling of 'apt:${argument}'`);
  return fromApt(context, argument);
}

export async function obtainSnapshots(context: DscContext, name: string): Promise<SourcePackage[]> {
  requireProgram('debsnap', 'devscripts');
  const directory = context.effects.temporaryDirectory();
  context.log.info(`Downloading the snapshots of '${name}'`);
  const { exitCode, stderr } = await context.run('debsnap', ['--force', `--destdir=${directory}`, '--', name], {
    check: false,
  });
  if (exitCode !== 0 && exitCode !== 2) {
    throw new GbpError(
      'debsnap-failed',
      `debsnap cannot fetch '${name}': ${stderr.trim()}`,
      'Check the name and the network.',
    );
  }
  if (exitCode === 2) context.log.warn(`debsnap could not download everything:\n${stderr.trim()}`);
  const whole: SourcePackage[] = [];
  for (const found of downloaded(context, directory, name)) {
    await verifyChecksums(found).then(
      () => whole.push(found),
      () => context.log.warn(`Leaving out version ${found.version}, which is incomplete`),
    );
  }
  return whole;
}
