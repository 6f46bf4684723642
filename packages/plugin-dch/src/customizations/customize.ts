import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { errorMessage, GbpError } from '@gbp-ts/core';
import type { DchEntryEvent } from '../events.ts';
import type { DchContext } from '../options.ts';
import { customizeInPython } from './python.ts';

type FormatFunction = (entry: DchEntryEvent, context: DchContext) => unknown;

async function customizeInJavaScript(
  context: DchContext,
  path: string,
  entries: readonly DchEntryEvent[],
): Promise<void> {
  // With a second argument, the bundler leaves this a true import.
  const module = (await import(pathToFileURL(path).href, {})) as Record<string, Record<string, unknown> | undefined>;
  const format = module.formatChangelogEntry ?? module.default?.formatChangelogEntry ?? module.default;
  if (typeof format !== 'function') throw new TypeError('it exports no function formatChangelogEntry');
  for (const entry of entries) {
    const lines = await (format as FormatFunction)(entry, context);
    if (lines !== undefined) entry.lines = (typeof lines === 'string' ? [lines] : (lines ?? [])) as string[];
  }
}

/** Gives the entries the lines that the user's file makes of their commits. */
export async function customize(context: DchContext, file: string, entries: readonly DchEntryEvent[]): Promise<void> {
  const path = resolve(context.repository.root, file);
  try {
    if (!existsSync(path)) throw new Error('there is no such file');
    await (/\.[cm]?js$/.test(path) ? customizeInJavaScript : customizeInPython)(context, path, entries);
  } catch (error) {
    if (error instanceof GbpError) throw error;
    throw new GbpError(
      'customization-failed',
      `The customization file ${file} failed: ${errorMessage(error)}`,
      "Mend the file, or set 'customizations' to nothing.",
      { cause: error },
    );
  }
}
