import { existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { errorCode, errorMessage, GbpError } from '@gbp-ts/core';
import type { OrigContext } from './options.ts';
import { parentDirectory, type Placement } from './parent-directory.ts';

/** An archive or directory to import. */
export interface Source {
  /** Where it can be read now. */
  readonly path: string;
  /** Where it is once the import has succeeded. Until then, a download is in a temporary directory. */
  readonly home: string;
  /** What takes it there, with whatever was fetched beside it. */
  readonly placements: readonly Placement[];
  /** Its version, where that is known better than from its name. */
  readonly version?: string | undefined;
}

export const localSource = (path: string): Source => ({ path, home: path, placements: [] });

/** The file `name` of a temporary directory, all of whose files are bound for the parent directory. */
export function fetchedSource(context: OrigContext, directory: string, name: string): Source {
  const parent = parentDirectory(context);
  const files = readdirSync(directory, { withFileTypes: true })
    .filter((file) => !file.isDirectory())
    // A link is compared by what it leads to, so it moves while its target is still beside it.
    .sort((left, right) => Number(right.isSymbolicLink()) - Number(left.isSymbolicLink()));
  const placements = files.map((file) => ({ file: join(directory, file.name), path: join(parent, file.name) }));
  return { path: join(directory, name), home: join(parent, name), placements };
}

/** Some servers answer any address, with a page or with the tarball again. */
function isSignature(path: string): boolean {
  return statSync(path).size < 1 << 20 && /-----BEGIN PGP |^[\x88-\x8a\xc2]/.test(readFileSync(path, 'latin1'));
}

/** The ending goes after the file's name, which a query or SourceForge's `/download` may follow. */
const signatureUrl = (url: string, ending: string): string =>
  url.replace(/(?<=\.\w+)(?=\/download\/?([?#]|$))|(?=[?#]|$)/, ending);

async function downloadSource(context: OrigContext, url: string, withSignature: boolean): Promise<Source> {
  const { displayUrl, download, downloadIfPresent, fileNameOfUrl } = await import('@gbp-ts/core/download');
  const name = fileNameOfUrl(url);
  const directory = context.effects.temporaryDirectory(parentDirectory(context));
  const settings = { timeout: context.options['download-timeout'] };
  context.log.info(`Downloading ${displayUrl(url)}`);
  await download(context, url, join(directory, name), settings);
  for (const ending of withSignature ? ['.asc', '.sig'] : []) {
    const path = join(directory, name + ending);
    // The address is only a guess, so no answer to it is an error.
    const found = await downloadIfPresent(context, signatureUrl(url, ending), path, settings).catch(
      (error: unknown) => {
        if (!['download-failed', 'bad-url'].includes(errorCode(error) ?? '')) throw error;
        context.log.info(`No signature there. ${errorMessage(error)}`);
      },
    );
    if (found && isSignature(path)) break;
    rmSync(path, { force: true });
  }
  return fetchedSource(context, directory, name);
}

/** The file, directory or URL that the command line names. */
export async function obtain(context: OrigContext, argument: string, withSignature: boolean): Promise<Source> {
  if (/^[a-z]+:\/\//i.test(argument)) return downloadSource(context, argument, withSignature);
  const path = resolve(context.cwd, argument);
  if (existsSync(path) && basename(path)) return localSource(path);
  throw new GbpError('no-such-archive', `There is no file or directory '${argument}' to import`, 'Check the path.');
}
