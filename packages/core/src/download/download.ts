import { createWriteStream, rmSync } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { errorCode, errorMessage, GbpError } from '../errors.ts';
import { readLimit } from '../limits.ts';
import { withProgress } from '../log/progress.ts';
import type { Context } from '../plugin/types.ts';
import type { Environment } from '../process/types.ts';
import { undoContentEncoding } from './encoding.ts';
import { FinalFailure, request } from './request.ts';
import { displayUrl, fileNameOfUrl, parseUrl } from './url.ts';

interface DownloadOptions {
  /** For how many seconds the server may be silent. 30 unless given. */
  readonly timeout?: number | undefined;
}

type Downloader = Pick<Context, 'log' | 'signal'> & Partial<Pick<Context, 'env'>>;

const attempts = 3;
const firstPause = 500;
const trustHint = ' (NODE_EXTRA_CA_CERTS can name a file of further certificates to trust)';

class Absent extends FinalFailure {}

function requireSuccess({ statusCode = 0, statusMessage = '' }: IncomingMessage): void {
  if (statusCode === 200 || statusCode === 203) return;
  const answer = `the server answers ${statusCode} ${statusMessage}`.trim();
  if (statusCode >= 500 || statusCode === 408 || statusCode === 429) throw new Error(answer);
  // Object stores say 403 of a file that they lack.
  throw [403, 404, 410].includes(statusCode) ? new Absent(answer) : new FinalFailure(answer);
}

function requireWithinLimit(env: Environment, size: number): void {
  const most = readLimit(env, 'GBPTS_MAX_BYTES');
  if (size > most) throw new FinalFailure(`it has more than ${most} bytes, the limit in GBPTS_MAX_BYTES`);
}

async function attempt(context: Downloader, url: string, path: string, timeout: number): Promise<void> {
  const { log, signal, env = process.env } = context;
  const name = fileNameOfUrl(url);
  const stop = new AbortController();
  const silence = setTimeout(() => stop.abort(), Math.min(timeout * 1000, 2 ** 31 - 1));
  let response: IncomingMessage | undefined;
  let received = 0;
  try {
    response = await request(parseUrl(url), env, AbortSignal.any([signal, stop.signal]));
    requireSuccess(response);
    const length = Number(response.headers['content-length']);
    requireWithinLimit(env, length);
    const watched = async function* (chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
      for await (const chunk of chunks) {
        silence.refresh();
        requireWithinLimit(env, (received += chunk.length));
        yield chunk;
      }
    };
    const saving = pipeline(response, watched, createWriteStream(path));
    await withProgress(
      log,
      `Downloading ${name}`,
      () => saving,
      () => ({ done: received, total: length, unit: 'bytes' }),
    );
    clearTimeout(silence);
    await undoContentEncoding(path, name, response.headers['content-encoding'], env);
  } catch (error) {
    if (stop.signal.aborted) throw new Error(`it timed out after ${timeout} s of silence`, { cause: error });
    if (!response || errorCode(error) !== 'ECONNRESET') throw error;
    throw new Error(`the body was cut short after ${received} bytes`, { cause: error });
  } finally {
    clearTimeout(silence);
    response?.destroy();
  }
}

const isUntrusted = (error: unknown): boolean => /CERT|SIGNATURE/.test(errorCode(error) ?? '');

function isWorthRetrying(error: unknown): boolean {
  const lasts = error instanceof FinalFailure || /^(ENOTFOUND|ENOSPC|EACCES)$/.test(errorCode(error) ?? '');
  return !lasts && !isUntrusted(error);
}

/**
 * Saves an http or https address at `path`, which should be in `effects.temporaryDirectory`.
 * It follows redirects, honours the proxy variables and `~/.netrc`, and tries again after a fault that may pass.
 */
export async function download(
  context: Downloader,
  url: string,
  path: string,
  options: DownloadOptions = {},
): Promise<void> {
  for (let count = 1; ; count++) {
    try {
      await attempt(context, url, path, options.timeout ?? 30);
      return;
    } catch (error) {
      rmSync(path, { force: true });
      context.signal.throwIfAborted();
      if (error instanceof GbpError) throw error;
      const hint = isUntrusted(error) ? trustHint : '';
      const reason = `Cannot download ${displayUrl(url)}: ${(errorMessage(error) || String(errorCode(error))) + hint}`;
      if (count === attempts || !isWorthRetrying(error)) {
        const remedy = 'Check the address, your connection and the proxy variables, and try again.';
        throw new GbpError('download-failed', reason, remedy, { cause: error });
      }
      context.log.warn(`${reason}; trying again`);
      await sleep(firstPause * count, undefined, { signal: context.signal }).catch(() =>
        context.signal.throwIfAborted(),
      );
    }
  }
}

/** The same, but returns `false` if the server has no such file. */
export async function downloadIfPresent(...args: Parameters<typeof download>): Promise<boolean> {
  try {
    await download(...args);
    return true;
  } catch (error) {
    if (error instanceof GbpError && error.cause instanceof Absent) return false;
    throw error;
  }
}
