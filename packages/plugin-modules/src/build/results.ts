import { existsSync } from 'node:fs';
import { collectResults } from '../report/results.ts';
import type { ModuleJob } from './types.ts';

const mostFailuresShown = 20;

/** Reads the results that the commands wrote, and names the tests that failed. */
export function readResults(job: ModuleJob): void {
  const { run, id, folders, before = new Map<string, bigint>() } = job;
  const { log } = run.context;
  job.results = collectResults(folders.tree, before, log);
  const failed = job.results.tests.filter(({ outcome }) => outcome === 'failed');
  if (failed.length === 0) return;
  const lines = failed.slice(0, mostFailuresShown).map(({ suite, name, message }) => {
    const reason = message.split('\n', 1).join('').slice(0, 200);
    return [suite, name, reason]
      .filter(Boolean)
      .join(': ')
      .replace(/\p{Cc}/gu, ' ');
  });
  if (failed.length > lines.length) lines.push(`and ${failed.length - lines.length} more`);
  log.warn([`${failed.length} of the ${job.results.tests.length} tests of ${id.name} failed:`, ...lines].join('\n  '));
}

/** A command that fails has often written down which tests did. */
export async function namingFailedTests(job: ModuleJob, command: Promise<void>): Promise<void> {
  try {
    await command;
  } catch (error) {
    if (!job.run.context.signal.aborted && existsSync(job.folders.tree)) readResults(job);
    throw error;
  }
}
