import { existsSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { idOf } from '../ivy/names.ts';
import type { Descriptor } from '../ivy/types.ts';
import { renderReport } from '../report/page.ts';
import { collectResults } from '../report/results.ts';
import type { ReportedModule } from '../report/types.ts';
import { ownFiles } from '../store/layout.ts';
import { taggable } from './tagging.ts';
import type { ModuleJob } from './types.ts';

/** The module itself, then all that it needs. */
function reportedModules(job: ModuleJob): ReportedModule[] {
  const { store } = job.run;
  const { root, modules } = job.resolution();
  const earlier = job.module.last ? store.descriptor(job.module.last).dependencies : [];
  const before = new Map(earlier.map((dependency) => [idOf(dependency), dependency.constraint]));
  const describe = (descriptor: Descriptor, needs: Iterable<string>): ReportedModule => {
    const { organisation, name, revision } = descriptor;
    return {
      organisation,
      name,
      revision,
      needs: [...needs],
      before: before.get(idOf(descriptor)),
      release: store.record(descriptor)?.release,
      hasReport: existsSync(join(store.directoryOf(descriptor), ownFiles.report)),
    };
  };
  const own = { ...job.id, needs: [...root.needs], before: undefined, release: undefined, hasReport: false };
  return [own, ...[...modules.values()].map(({ descriptor, needs }) => describe(descriptor, needs))];
}

export async function writeReport(job: ModuleJob): Promise<void> {
  const { run, module, folders, record, before = new Map<string, bigint>() } = job;
  if (!record?.release) return;
  const page = renderReport({
    record,
    release: record.release,
    previous: module.last,
    changes: await taggable(module.source).changes(module.last?.release?.tag, module.head),
    ...collectResults(folders.tree, before, run.context.log),
    modules: reportedModules(job),
    files: Object.entries(record.sha256).map(([name, sha256 = '']) => {
      return { name, sha256, size: statSync(join(folders.staging, name)).size };
    }),
  });
  writeFileSync(join(folders.staging, ownFiles.report), page);
}
