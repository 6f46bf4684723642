import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { decodeText, GbpError, type Logger } from '@gbp-ts/core';
import type { XmlElement } from '@rgrove/parse-xml';
import { filesUnder } from '../files.ts';
import { readXml } from '../xml.ts';
import { readCobertura, readLcov, summarizeCoverage, type FileCoverage, type LineHit } from './coverage.ts';
import { readTestCases, type TestCase } from './test-results.ts';

export interface Results {
  readonly tests: readonly TestCase[];
  readonly coverage: readonly FileCoverage[];
}

/** The files that might hold results, each with its time of change. */
export function resultCandidates(directory: string): Map<string, bigint> {
  const files = filesUnder(directory, ['node_modules', '.git']).map(String);
  return new Map(
    files.flatMap((file) => {
      const options = { bigint: true, throwIfNoEntry: false } as const;
      const stats = /\.(xml|info|lcov)$/i.test(file) ? statSync(join(directory, file), options) : undefined;
      return stats ? [[file, stats.ctimeNs]] : [];
    }),
  );
}

/**
 * Reads the results that a build wrote, wherever it put them; they are known by their content.
 * @param before The candidates from before the build, which are sources or dependencies.
 */
export function collectResults(directory: string, before: ReadonlyMap<string, bigint>, log: Logger): Results {
  const suites: XmlElement[] = [];
  const hits: LineHit[][] = [];
  for (const [file, changed] of resultCandidates(directory)) {
    if (before.get(file) === changed) continue;
    const bytes = readFileSync(join(directory, file));
    const kind = /<(testsuite|coverage)/.exec(decodeText(bytes.subarray(0, 4096)))?.[1];
    try {
      if (!/\.xml$/i.test(file)) hits.push(readLcov(decodeText(bytes)));
      else if (kind === 'testsuite') suites.push(readXml(bytes, file));
      else if (kind === 'coverage') hits.push(readCobertura(readXml(bytes, file)));
    } catch (error) {
      if (!(error instanceof GbpError)) throw error;
      log.warn(`The report leaves out a result: ${error.message}`);
    }
  }
  const relative = hits.flat().map((hit) => ({ ...hit, file: hit.file.replace(`${directory}/`, '') }));
  return { tests: readTestCases(suites), coverage: summarizeCoverage(relative) };
}
