import { existsSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Resolution } from '../ivy/merge.ts';
import { idOf } from '../ivy/names.ts';
import { renderReport } from '../report/page.ts';
import type { ReportedModule } from '../report/types.ts';
import { ownFiles } from '../store/layout.ts';
import { changesSince, previousDependencies, type Revisions } from './since.ts';
import type { ModuleJob } from './types.ts';

/** The module itself, then all that it needs. */
function reportedModules(
  { run: { store }, id }: ModuleJob,
  { root, modules }: Resolution,
  previous: Revisions,
): ReportedModule[] {
  const dependencies = [...modules.values()].map(({ descriptor, needs }) => ({
    organisation: descriptor.organisation,
    name: descriptor.name,
    revision: descriptor.revision,
    needs,
    before: previous.get(idOf(descriptor))?.descriptor.revision,
    release: store.record(descriptor)?.release,
    hasReport: existsSync(join(store.directoryOf(descriptor), ownFiles.report)),
  }));
  return [{ ...id, needs: root.needs, before: undefined, release: undefined, hasReport: false }, ...dependencies];
}

export async function writeReport(job: ModuleJob): Promise<void> {
  const { module, folders, record, results = { tests: [], coverage: [] } } = job;
  if (!record?.release) return;
  const previous = await previousDependencies(job);
  const resolution = await job.resolution();
  const page = renderReport({
    record,
    release: record.release,
    previous: module.last,
    changes: await changesSince(job, previous),
    ...results,
    modules: reportedModules(job, resolution, previous),
    evictions: resolution.evictions,
    files: Object.entries(record.sha256).map(([name, sha256 = '']) => {
      return { name, sha256, size: statSync(join(folders.staging, name)).size };
    }),
  });
  writeFileSync(join(folders.staging, ownFiles.report), page);
}
