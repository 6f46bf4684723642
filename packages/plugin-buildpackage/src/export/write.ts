import { existsSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { withProgress } from '@gbp-ts/core';
import type { FoundOrig } from '@gbp-ts/core/tarball';
import { startUnpacking } from '../archive/git-archive.ts';
import { listSubmodules } from '../archive/submodules.ts';
import type { BuildContext } from '../options/build.ts';
import type { Subject } from '../subject.ts';
import { shown } from '../wording.ts';
import type { ExportArea } from './area.ts';
import type { HeadStart } from './head-start.ts';
import { unpackOrigs } from './overlay.ts';

export interface ExportRequest {
  readonly subject: Subject;
  /** The commit or tree. */
  readonly id: string;
  /** The tarballs to lay it over. */
  readonly underlay: readonly FoundOrig[];
  readonly path: string;
  readonly headStart: HeadStart | undefined;
}

/** The export appears whole or not at all. */
export async function writeExport(context: BuildContext, area: ExportArea, request: ExportRequest): Promise<void> {
  const { effects, options, log } = context;
  const { subject, id, underlay, path } = request;
  const what = `'${subject.label}' to ${shown(context, path)}${underlay.length > 0 ? ', over the orig' : ''}`;
  await effects.perform(`export ${what}`, async () => {
    log.info(`Exporting ${what}`);
    // The branch may have moved since.
    const started = request.headStart?.id === id ? request.headStart : undefined;
    const scratch = started?.scratch ?? effects.temporaryDirectory(dirname(path));
    const tree = join(scratch, 'tree');
    if (underlay.length > 0) await unpackOrigs(context, subject.source, underlay, tree);
    await withProgress(
      log,
      `Exporting '${subject.label}'`,
      () => (started ?? startUnpacking(context, { id }, scratch, 'tree')).done,
    );
    // As in HEAD:PATH, the tree may be a directory of the work tree.
    const base = /^[^:]+:(.+)/.exec(options.export)?.[1] ?? '';
    for (const part of options.submodules ? await listSubmodules(context, id, base) : []) {
      await startUnpacking(context, part, scratch, join('tree', relative(base, part.submodule))).done;
    }
    if (!options.temporary && !existsSync(join(tree, 'debian'))) {
      log.warn(
        "The export lacks debian/, which an 'export-ignore' attribute leaves out. Run 'gbp setup-gitattributes'",
      );
    }
    await area.place(tree, path);
    await effects.remove(scratch);
  });
}
