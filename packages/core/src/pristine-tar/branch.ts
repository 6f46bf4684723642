import { GbpError } from '../errors.ts';
import type { Ref, Repository } from '../repository/types.ts';
import { compareVersions } from '../version/index.ts';
import { parseOrigName } from '../tarball/orig.ts';
import { splitNul } from '../text/decode.ts';

export const localBranch = 'refs/heads/pristine-tar';

export interface StoredTarball {
  /** Its file name, such as `foo_1.0.orig.tar.gz`. */
  readonly name: string;
  readonly hasSignature: boolean;
  /** The tip of the branch on which it was found. */
  readonly commit: string;
}

/** The local branch; else that of the remotes if they agree, or of `origin`. */
export async function findPristineBranch(repository: Repository): Promise<Ref | undefined> {
  const id = await repository.resolve(localBranch);
  if (id) return { name: localBranch, id, target: id };
  const remote = (await repository.refs('refs/remotes')).filter(({ name }) =>
    /^refs\/remotes\/[^/]+\/pristine-tar$/.test(name),
  );
  const chosen = remote.find(({ name }) => name === 'refs/remotes/origin/pristine-tar');
  if (chosen || remote.every((ref) => ref.id === remote[0]?.id)) return chosen ?? remote[0];
  throw new GbpError(
    'pristine-tar-ambiguous',
    `There is no local pristine-tar branch, and these differ: ${remote.map(({ name }) => name).join(', ')}`,
    'Choose one: git branch --track pristine-tar REMOTE/pristine-tar',
  );
}

function compareNames(left: string, right: string): number {
  const [one, other] = [parseOrigName(left), parseOrigName(right)];
  const sameSource = one && one.source === other?.source;
  // The revision keeps a hyphen in an upstream version from being taken for the start of one.
  const byVersion = sameSource ? compareVersions(`0:${one.version}-0`, `0:${other.version}-0`) : 0;
  return byVersion || Buffer.compare(Buffer.from(left), Buffer.from(right));
}

export async function storedAt(repository: Repository, commit: string): Promise<StoredTarball[]> {
  const { stdout } = await repository.git(['ls-tree', '-z', '--name-only', commit]);
  const files = new Set(splitNul(stdout).map(String));
  return [...files]
    .flatMap((file) => (file.endsWith('.delta') ? [file.slice(0, -'.delta'.length)] : []))
    .sort((left, right) => compareNames(right, left))
    .map((name) => ({ name, hasSignature: files.has(`${name}.asc`), commit }));
}

/** The highest version first. Without a pristine-tar branch there are none. */
export async function listStoredTarballs(repository: Repository): Promise<StoredTarball[]> {
  const branch = await findPristineBranch(repository);
  return branch ? storedAt(repository, branch.id) : [];
}

export function readStoredSignature(repository: Repository, stored: StoredTarball): Promise<Buffer | undefined> {
  return repository.readFile(stored.commit, `${stored.name}.asc`);
}
