import { mkdirSync, writeFileSync } from 'node:fs';
import { copyFile } from 'node:fs/promises';
import { join } from 'node:path';
import { sha256File } from '@gbp-ts/core';
import { deliver } from '../ivy/deliver.ts';
import { siteStatus } from '../ivy/statuses.ts';
import { tagOf } from '../plan/stamp.ts';
import { formatBuildRecord, type BuildRecord } from '../store/build-record.ts';
import { ivyChecksum } from '../store/checksums.ts';
import { ownFiles } from '../store/layout.ts';
import type { ModuleJob, Products } from './types.ts';

function recordOf(
  { run, module, id, number }: ModuleJob,
  { expanded, debian }: Products,
  sha256: BuildRecord['sha256'],
): BuildRecord {
  const { request, stamp, scripts, builder } = run;
  const updates = request.update ? module.last?.revision : undefined;
  const facts = {
    tag: tagOf(stamp),
    builder: builder.account,
    host: builder.host,
    time: new Date().toISOString(),
    updates,
  };
  return {
    ...id,
    category: module.settings.get('category'),
    source: {
      location: module.source.location,
      commit: module.head.id,
      branch: module.branch,
      scripts: scripts.get(module)?.head.id,
      expanded,
    },
    release: number === undefined ? undefined : { name: request.name ?? '', number, ...facts },
    debian,
    sha256,
  };
}

/** Fills a private folder with the new revision, so that one rename can publish it. */
export async function stageRevision(job: ModuleJob): Promise<BuildRecord> {
  const { run, recipe, id, folders } = job;
  const staged = (file: string): string => join(folders.staging, file);
  mkdirSync(folders.staging);
  const products = recipe.products(job);
  for (const [file, path] of products.files) await copyFile(path, staged(file));
  const delivery = {
    revision: id.revision,
    status: siteStatus(run.store.statuses, run.request.status),
    publication: run.stamp,
  };
  writeFileSync(staged(ownFiles.descriptor), deliver(products.ivyFile, delivery, await job.resolution()));
  for (const [file, bytes] of products.saved) writeFileSync(staged(file), bytes);

  const sums: [string, string][] = [];
  for (const file of [...products.files.keys(), ownFiles.descriptor]) {
    const [sha256, sha1] = await Promise.all([sha256File(staged(file)), ivyChecksum(staged(file), 'sha1')]);
    sums.push([file, sha256]);
    // Ivy checks this one by itself.
    writeFileSync(staged(`${file}.sha1`), sha1);
  }
  const record = recordOf(job, products, Object.fromEntries(sums));
  writeFileSync(staged(ownFiles.record), formatBuildRecord(record));
  return record;
}
