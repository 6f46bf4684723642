import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import { copyFile } from 'node:fs/promises';
import { join } from 'node:path';
import { GbpError, listSome, namesIn, sha256File, throwProblems } from '@gbp-ts/core';
import { deliver } from '../ivy/deliver.ts';
import { fileNameOf } from '../ivy/names.ts';
import type { Artifact } from '../ivy/types.ts';
import { distinctFiles } from '../ivy/usage.ts';
import { expandedDigest } from '../plan/change.ts';
import { tagOf } from '../plan/stamp.ts';
import { formatBuildRecord, type BuildRecord } from '../store/build-record.ts';
import { ivyChecksum } from '../store/checksums.ts';
import { ownFiles } from '../store/layout.ts';
import type { ModuleJob } from './types.ts';

/** `NAME.EXT`, or else the one file with a version after the name, such as `NAME_1.0_all.deb`. */
function findBuilt(built: readonly string[], artifact: Artifact): string | undefined {
  if (built.includes(fileNameOf(artifact))) return fileNameOf(artifact);
  const { name, ext } = artifact;
  const versioned = built.filter(
    (file) => file.startsWith(name) && /^[-_]\d/.test(file.slice(name.length)) && file.endsWith(ext && `.${ext}`),
  );
  return versioned.length === 1 ? versioned[0] : undefined;
}

async function copyArtifacts({ module, folders }: ModuleJob): Promise<string[]> {
  const dist = join(folders.tree, 'dist');
  const built = namesIn(dist).filter((file) => statSync(join(dist, file), { throwIfNoEntry: false })?.isFile());
  const artifacts = distinctFiles(module.descriptor.artifacts);
  const problems: GbpError[] = [];
  for (const artifact of artifacts) {
    const found = findBuilt(built, artifact);
    if (found) {
      await copyFile(join(dist, found), join(folders.staging, fileNameOf(artifact)));
    } else {
      const problem = `The build of ${module.descriptor.name} left no dist/${fileNameOf(artifact)}`;
      const remedy = 'Make the build write it, or mend <publications> in ivy.xml.';
      problems.push(
        new GbpError('artifact-not-built', `${problem}; dist/ has ${listSome(built) || 'no file'}`, remedy),
      );
    }
  }
  throwProblems(problems);
  return artifacts.map(fileNameOf);
}

function recordOf({ run, module, id, number }: ModuleJob, sha256: BuildRecord['sha256']): BuildRecord {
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
      expanded: expandedDigest(module.ivyFile),
    },
    release: number === undefined ? undefined : { name: request.name ?? '', number, ...facts },
    sha256,
  };
}

/** Fills a private folder with the new revision, so that one rename can publish it. */
export async function stageRevision(job: ModuleJob): Promise<BuildRecord> {
  const { run, module, id, folders } = job;
  const staged = (file: string): string => join(folders.staging, file);
  mkdirSync(folders.staging);
  const artifacts = await copyArtifacts(job);
  const delivery = { revision: id.revision, status: run.request.status, publication: run.stamp };
  const { written, expanded = written } = module.ivyFile;
  writeFileSync(staged(ownFiles.descriptor), deliver(expanded, delivery, job.resolution()));
  writeFileSync(staged(ownFiles.sourceDescriptor), written);

  const sums: [string, string][] = [];
  for (const file of [...artifacts, ownFiles.descriptor]) {
    const [sha256, sha1] = await Promise.all([sha256File(staged(file)), ivyChecksum(staged(file), 'sha1')]);
    sums.push([file, sha256]);
    // Ivy checks this one by itself.
    writeFileSync(staged(`${file}.sha1`), sha1);
  }
  const record = recordOf(job, Object.fromEntries(sums));
  writeFileSync(staged(ownFiles.record), formatBuildRecord(record));
  return record;
}
