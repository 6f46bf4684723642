import { join } from 'node:path';
import { lstatIfPresent, readIfPresent, type Context } from '@gbp-ts/core';
import type { Finding, Fix } from '../findings.ts';
import { addDefaults } from './settings.ts';

const settingsFile = 'debian/gbp.conf';

/** Its commit must hold nothing of the user's, land on a branch of theirs, and have an effect. */
async function maySet({ repository, env }: Context<unknown>): Promise<boolean> {
  const path = join(repository.root, settingsFile);
  const branch = await repository.currentBranch();
  const isRead = !env.GBP_CONF_FILES || env.GBP_CONF_FILES.includes(settingsFile);
  const isPlain = lstatIfPresent(path)?.isFile() !== false && !readIfPresent(path)?.includes(0);
  const isEdited = (await repository.status()).some(
    ({ path: name, code }) => String(name) === settingsFile || code.includes('U'),
  );
  return isRead && isPlain && !isEdited && branch !== undefined && !branch.startsWith('patch-queue/');
}

export async function applicableFixes(context: Context<unknown>, findings: readonly Finding[]): Promise<Fix[]> {
  const fixes = findings.flatMap((finding) => finding.fixes ?? []);
  const isOnWrongBranch = findings.some(({ code, fixes: own }) => code === 'wrong-branch' && !own?.length);
  const sets = fixes.some(({ kind }) => kind === 'set') && !isOnWrongBranch && (await maySet(context));
  return fixes.filter(({ kind }) => sets || kind !== 'set');
}

export function describeFix(fix: Fix): string {
  return fix.kind === 'track'
    ? `start the branch '${fix.branch}', tracking '${fix.remote}'`
    : `add '${fix.key} = ${fix.value}' to ${settingsFile}, and commit that`;
}

export async function applyFixes({ repository, effects }: Context<unknown>, fixes: readonly Fix[]): Promise<void> {
  const settings = fixes.filter((fix) => fix.kind === 'set');
  await effects.transaction(async () => {
    for (const { branch, remote } of fixes.filter((fix) => fix.kind === 'track')) {
      const ref = `refs/heads/${branch}`;
      await effects.updateRefs(
        [{ ref, from: undefined, to: await repository.resolve(`refs/remotes/${remote}`) }],
        `track ${remote}`,
      );
      await effects.setConfig(`branch.${branch}.remote`, remote.slice(0, -branch.length - 1));
      await effects.setConfig(`branch.${branch}.merge`, ref);
    }
    if (settings.length === 0) return;
    const path = join(repository.root, settingsFile);
    await effects.writeFile(
      path,
      addDefaults(
        readIfPresent(path),
        settings.map(({ key, value }) => `${key} = ${value}`),
      ),
    );
    await effects.commit({
      paths: [settingsFile],
      message: `Set ${settings.map(({ key }) => key).join(', ')} in ${settingsFile}`,
    });
  });
}
