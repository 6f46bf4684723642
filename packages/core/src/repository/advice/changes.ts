import { join } from 'node:path';
import { lstatIfPresent, readIfPresent } from '../../files.ts';
import { decodeText } from '../../text/decode.ts';
import { listSome } from '../../text/format.ts';
import { quoteShell } from '../../text/shell.ts';
import type { Repository, StatusEntry } from '../types.ts';
import { explainStoppedCommand } from './stopped.ts';

export interface ChangeAdvice {
  /** What made the changes. */
  readonly cause: 'git' | 'patches' | 'build' | 'user';
  readonly message: string;
  readonly remedy: string;
}

const buildFiles =
  /^debian\/(files|tmp|\.debhelper|debhelper-build-stamp|autoreconf\.(before|after)|([^/]+\.)?(substvars|debhelper(\.log)?))(?=\/|$)|^\.pc(?=\/)/;

/** The file or directory of dpkg's, debhelper's or quilt's making that holds this untracked path. */
function leftoverOf(root: string, { path, code }: StatusEntry): string | undefined {
  if (code !== '??') return undefined;
  const staging = /^debian\/[^/]+(?=\/)/.exec(String(path))?.[0];
  return staging && lstatIfPresent(join(root, staging, 'DEBIAN')) ? staging : buildFiles.exec(String(path))?.[0];
}

async function appliedPatches(repository: Repository): Promise<string[]> {
  const applied = readIfPresent(join(repository.root, '.pc/applied-patches'));
  // A repository that commits `.pc` keeps its patches applied on purpose.
  return !applied || (await repository.resolve('HEAD:.pc')) ? [] : decodeText(applied).split('\n').filter(Boolean);
}

/** Quilt and dpkg-source keep a copy of each file that a patch touches, in `.pc/PATCH/`. */
function isFromPatches(root: string, patches: readonly string[], { path }: StatusEntry): boolean {
  const backupOf = (patch: string): Buffer => Buffer.concat([Buffer.from(join(root, '.pc', patch, '/')), path]);
  return patches.some((patch) => String(path).startsWith('.pc/') || lstatIfPresent(backupOf(patch)));
}

/**
 * Sorts uncommitted changes by their cause, since only the user's own are to be committed.
 * @param remedy For those.
 */
export async function explainChanges(
  repository: Repository,
  changes: readonly StatusEntry[],
  remedy: string,
): Promise<ChangeAdvice[]> {
  if (changes.length === 0) return [];
  const stopped = explainStoppedCommand(repository);
  if (stopped) return [{ cause: 'git', ...stopped }];
  const { root } = repository;
  const patches = await appliedPatches(repository);
  const unpatched = changes.filter((change) => !isFromPatches(root, patches, change));
  const leftovers = [...new Set(unpatched.flatMap((change) => leftoverOf(root, change) ?? []))];
  const own = unpatched.filter((change) => !leftoverOf(root, change));
  const wasBuilt = leftovers.some((path) => path !== '.pc');
  const findings: ChangeAdvice[] = [];
  if (unpatched.length < changes.length) {
    findings.push({
      cause: 'patches',
      message: `Patches are still applied, as a failed build or quilt leaves them: ${listSome(patches)}`,
      remedy:
        'Unapply them: dpkg-source --after-build --unapply-patches .\nThat also drops any edits of yours to the patched files.',
    });
  }
  if (leftovers.length > 0) {
    const prevention = wasBuilt ? "\nWith 'export-dir = ../build-area' in gbp.conf, builds leave nothing here." : '';
    findings.push({
      cause: 'build',
      message: `${wasBuilt ? 'A build' : 'Quilt'} has left files in the work tree: ${listSome(leftovers)}`,
      remedy: `Remove them: git clean -fd -- ${leftovers.map((path) => quoteShell(`:/${path}`)).join(' ')}${prevention}`,
    });
  }
  if (own.length > 0) {
    const names = own.map(({ path, code }) => (code === '??' ? `${String(path)} (untracked)` : path));
    const cleaning = "Those that the build made go with 'debian/rules clean'. As for the rest:\n";
    findings.push({
      cause: 'user',
      message: `The work tree has uncommitted changes: ${listSome(names)}`,
      remedy: wasBuilt ? cleaning + remedy : remedy,
    });
  }
  return findings;
}
