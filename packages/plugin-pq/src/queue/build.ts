import { posix } from 'node:path';
import { holdsOnlyPackaging, type Context } from '@gbp-ts/core';
import { readCommands } from '../header/commands.ts';
import type { PqOptions } from '../options.ts';
import type { Patch } from '../series/patch.ts';
import { patchDirectory, seriesFile } from '../series/series.ts';
import type { Queue } from './queue.ts';
import { applySeries, searchHistory, type Success } from './search.ts';
import { startOf, type StartOptions } from './start.ts';
import { committerOf, writeCommits, type Draft } from './write.ts';

export type BuildOptions = StartOptions & Pick<PqOptions, 'time-machine'>;
type Workplace = Pick<Context, 'repository' | 'log' | 'env'>;

/** How far back to look for the sake of an error message. */
const commitsSearched = 1000;

async function readPatches({ log, env }: Workplace, { files }: Queue): Promise<Patch[]> {
  const series = await files.series();
  for (const { otherOptions, lineNumber } of series.entries) {
    if (otherOptions) log.warn(`${seriesFile}:${lineNumber}: ignoring '${otherOptions}', as dpkg-source does`);
  }
  const vendorSeries = `${patchDirectory}/${(env.DEB_VENDOR ?? 'debian').toLowerCase()}.series`;
  if (await files.read(vendorSeries)) log.warn(`dpkg-source applies ${vendorSeries}, but the queue is ${seriesFile}`);
  return files.listedPatches(series);
}

async function findFit(context: Workplace, queue: Queue, options: BuildOptions, start: string): Promise<Success> {
  const { trees } = queue;
  const patches = await readPatches(context, queue);
  const failure = await applySeries(trees, patches, start);
  if ('steps' in failure) return failure;
  const tries = options['time-machine'];
  const limit = Math.max(tries, commitsSearched);
  const fit = await searchHistory(context.repository, { trees, patches, start, failure, limit });
  if (!fit) {
    throw failure.explain(
      (await holdsOnlyPackaging(context.repository, start))
        ? "The branch holds no upstream sources. Start from upstream's tag: 'gbp pq import --pq-from=TAG'."
        : `The series applies to no earlier commit either. Mend the patch, or take it out of ${seriesFile}.`,
    );
  }
  const where = `${fit.commit.slice(0, 7)}, ${fit.back} commit${fit.back === 1 ? '' : 's'} back`;
  if (fit.back >= tries) {
    throw failure.explain(
      `The series last applied at ${where}. Import it there with 'gbp pq import --time-machine=${fit.back + 1}', ` +
        "then run 'gbp pq rebase'.",
    );
  }
  context.log.info(`The series applies at ${where}; 'gbp pq rebase' brings it forward`);
  return fit;
}

function toDraft({ patch, applied }: Success['steps'][number]): Draft {
  const { dir, base } = posix.parse(patch.path.slice(patchDirectory.length + 1));
  // Its place in the series names the patch, whatever commands its text has.
  const header = { ...patch.header, body: readCommands(patch.header.body).text };
  return { path: patch.path, header, applied, commands: { Topic: dir, Name: base } };
}

interface Built {
  readonly start: string;
  readonly tip: string;
  readonly count: number;
}

/** Writes the commits for the series. Nothing points at them yet. */
export async function buildQueue(context: Workplace, queue: Queue, options: BuildOptions): Promise<Built> {
  const start = await startOf(context.repository, queue, options);
  const [committer, fit] = await Promise.all([
    committerOf(context.repository),
    findFit(context, queue, options, start),
  ]);
  const drafts = fit.steps.map(toDraft);
  const tip = await writeCommits(context, { parent: fit.commit, drafts, committer, files: queue.files });
  return { start, tip, count: drafts.length };
}
