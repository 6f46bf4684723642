import { basename, join } from 'node:path';
import { quoteShell } from '@gbp-ts/core';
import { buildSourceTree, checkBuilder, type BuilderSettings } from '@gbp-ts/plugin-buildpackage/api';
import type { Settings } from '../config/settings.ts';
import { assembleSourceTree } from '../debian/source-tree.ts';
import { choicesOf, type CommandContext } from '../project/choices.ts';
import { findProject } from '../project/select.ts';
import { placeCopy } from '../published/files.ts';

type DebContext = CommandContext<{ readonly source: boolean; readonly builder: string | undefined }>;

const chrootBuilders = ['pbuilder', 'cowbuilder', 'qemubuilder', 'sbuild'] as const;

function builderOf({ options }: DebContext, settings: Settings, results: string): BuilderSettings {
  const command = options.builder ?? settings.command('builder') ?? 'pbuilder';
  const kind = chrootBuilders.find((name) => name === command) ?? 'plain';
  const withOrig = kind === 'sbuild' ? ['--source', '--force-orig-source'] : ['-sa'];
  const dist = settings.get('dist');
  // Without a 'dist', the user's .pbuilderrc picks the chroot, as it does for pdebuild.
  const chroot = dist ? { dist } : { autoconf: false, pbuilderOptions: `--buildresult ${quoteShell(results)}` };
  return { kind, command, args: options.source ? withOrig : [], ...chroot };
}

export async function deb(context: DebContext): Promise<void> {
  const { effects, log } = context;
  const { project } = await findProject(context, choicesOf(context));
  const builddir = project.settings.path('builddir');
  if (!builddir) throw project.settings.missing('builddir', 'the folder for Debian packages');
  const folder = effects.temporaryDirectory();
  const builder = builderOf(context, project.settings, folder);
  await checkBuilder(context, builder);
  const { tree, orig } = await assembleSourceTree(project, folder);

  const built = new Set([orig ?? [], (await buildSourceTree(context, tree, builder)).files].flat());
  // An upload queue that watches the folder acts on the .changes, so that comes last.
  const results = [...built].sort(
    (left, right) => Number(left.endsWith('.changes')) - Number(right.endsWith('.changes')),
  );
  const files = results.map((path) => join(builddir, basename(path)));
  await effects.perform(`put the packages in ${builddir}`, async () => {
    for (const path of results) await placeCopy(effects, path, join(builddir, basename(path)));
    log.info([`Built ${basename(tree)}`, ...files].join('\n  '));
  });
  if (context.options.json) context.log.printJson({ package: project.name, dryRun: effects.dryRun, files });
}
