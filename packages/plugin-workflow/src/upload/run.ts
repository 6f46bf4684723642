import { usageError, type CommandSettings } from '@gbp-ts/core';
import { checkForced } from './findings.ts';
import type { UploadContext, UploadResult } from './options.ts';

/** Many a `gbp.conf` has these under the command that needed them first. */
const inherited = ['debian-branch', 'ignore-branch', 'debian-tag', 'upstream-tag', 'sign-tags', 'keyid'];

async function withInheritedOptions(context: UploadContext): Promise<UploadContext> {
  const others = await Promise.all(['buildpackage', 'tag'].map((name) => context.settingsOf(name)));
  const giver = (name: string): CommandSettings | undefined =>
    inherited.includes(name) && context.origin(name) === 'default'
      ? others.find(({ origin }) => origin(name) !== 'default')
      : undefined;
  const taken = inherited.flatMap((name) => (giver(name) ? [[name, giver(name)?.options[name]] as const] : []));
  return {
    ...context,
    options: { ...context.options, ...Object.fromEntries(taken) },
    origin: (name) => (giver(name) ?? context).origin(name),
  };
}

function checkUsage(context: UploadContext): void {
  const { options, args } = context;
  const [target] = args;
  const wrong = (message: string, remedy?: string): Error => usageError('upload', message, remedy);
  const misplaced = (options.tag2upload ? ['changes', 'tarball-dir', 'again', 'sent'] : ['quilt', 'distro']).find(
    (name) => context.origin(name) === 'command-line',
  );
  if (misplaced) throw wrong(`--${misplaced} has no meaning ${options.tag2upload ? 'with' : 'without'} --tag2upload`);
  if (options.again && options.sent) throw wrong('--again and --sent contradict each other');
  checkForced(options.force);
  if (options.tag2upload) {
    if (target !== undefined)
      throw wrong(`--tag2upload takes no target, but got '${target}'`, 'Name a git remote with --remote.');
    if (!/^[a-z\d][a-z\d.+-]*$/.test(options.distro)) throw wrong(`'${options.distro}' cannot name a distribution`);
    return;
  }
  // dput would take a file for what it is, and send it to its default host.
  if (!target || /^[-.]|\.changes$/.test(target)) {
    const remedy =
      "Name one of the hosts that 'dput --host-list' shows, or pass --tag2upload. A file goes after --changes.";
    throw wrong('An upload needs a target, and there is no default', remedy);
  }
  if (options.changes && args.length > 1)
    throw wrong(`With --changes nothing is built, so '${String(args[1])}' has no use`);
  if (args[1]?.startsWith('-') === false) throw wrong(`An upload has one target, but got '${args.join(' ')}'`);
}

export async function run(given: UploadContext): Promise<UploadResult> {
  checkUsage(given);
  const context = await withInheritedOptions(given);
  const result = context.options.tag2upload
    ? await (await import('./tag2upload/run.ts')).uploadByTag(context)
    : await (await import('./dput/run.ts')).uploadByDput(context, String(context.args[0]));
  if (context.options.json) context.log.printJson({ format: 1, ...result }, { nulls: true });
  return result;
}
