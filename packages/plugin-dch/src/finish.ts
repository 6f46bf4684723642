import { isatty } from 'node:tty';
import { findProgram, formatTemplate, GbpError, readIfPresent } from '@gbp-ts/core';
import { readTopEntry, type EntryDraft } from '@gbp-ts/core/changelog';
import { changelogFile, changelogPath } from './changelog-file.ts';
import type { DchContext } from './options.ts';
import type { Plan } from './plan.ts';

export function wantsEditor({ options, env, log }: DchContext): boolean {
  const when = options['spawn-editor'].toLowerCase() || 'release';
  const wishes = new Map(
    Object.entries({ always: true, never: false, snapshot: options.snapshot, release: options.release }),
  );
  if (!wishes.has(when)) {
    log.warn(`Taking the spawn-editor value '${when}' for 'never'. The values are ${[...wishes.keys()].join(', ')}.`);
  }
  if (!wishes.get(when)) return false;
  if (env.VISUAL || env.EDITOR || isatty(0)) return true;
  log.info('Not opening an editor: there is no terminal, and EDITOR is not set.');
  return false;
}

export async function editChangelog({ effects, env, repository }: DchContext): Promise<void> {
  const editor = findProgram('sensible-editor', env) ? 'sensible-editor' : env.VISUAL || env.EDITOR || 'vi';
  const { exitCode } = await effects.shell(`${editor} ${changelogPath}`, { cwd: repository.root, check: false });
  if (exitCode === 0) return;
  throw new GbpError(
    'editor-failed',
    `The editor failed with status ${exitCode}; ${changelogPath} is written but not committed`,
    'Set EDITOR to an editor that works, or pass --spawn-editor=never.',
  );
}

/** The top entry as an editor or a hook left it. A dry run has only the plan to go by. */
export function finalEntry({ repository, effects }: DchContext, plan: Plan): EntryDraft {
  if (effects.dryRun) return plan.top;
  const bytes = readIfPresent(changelogFile(repository)) ?? Buffer.alloc(0);
  return plan.content?.equals(bytes) ? plan.top : readTopEntry(bytes);
}

/** Runs the `postedit` hooks and, with `--commit`, commits. */
export async function commitChangelog(context: DchContext, plan: Plan): Promise<void> {
  const { options, repository, effects, log } = context;
  if (context.hasListeners('dch:postedit')) {
    const { version } = finalEntry(context, plan);
    await context.emit('dch:postedit', { cwd: repository.root, env: { GBP_DEBIAN_VERSION: version }, version });
  }
  if (!options.commit) return;
  const { version } = finalEntry(context, plan);
  await effects.commit({ paths: [changelogPath], message: formatTemplate(options['commit-msg'], { version }) });
  if (!effects.dryRun) log.info(`Committed the changelog of ${version}`);
}
