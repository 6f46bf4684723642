import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { sha256File } from '@gbp-ts/core';
import type { Project } from '../project/project.ts';
import { keysOf, signatureProblem } from './keys.ts';
import type { ReleaseRecord } from './records.ts';

export interface Finding {
  readonly path: string;
  readonly status: 'ok' | 'missing' | 'changed' | 'bad-signature' | 'unavailable';
  readonly detail?: string | undefined;
}

/** Looks at each file of a release, where it was published or in the archive. */
export async function verifyRecord(project: Project, { files }: ReleaseRecord): Promise<Finding[]> {
  const archive = project.settings.path('archive');
  const locate = (path: string): string | undefined =>
    [path, ...(archive ? [join(archive, basename(path))] : [])].find(existsSync);

  async function examine(recorded: string, sum: string): Promise<Finding> {
    const path = locate(recorded);
    if (!path) return { path: recorded, status: 'missing' };
    if ((await sha256File(path)) !== sum) return { path, status: 'changed' };
    const signed = recorded.endsWith('.asc') && locate(recorded.slice(0, -'.asc'.length));
    const detail = signed ? await signatureProblem(project.context, keysOf(project.settings), signed, path) : undefined;
    return { path, status: detail === undefined ? 'ok' : 'bad-signature', detail };
  }

  const findings: Finding[] = [];
  for (const [path, sum] of files) findings.push(await examine(path, sum));
  return findings;
}
