import { join } from 'node:path';
import { GbpError, readIfPresent, type Environment } from '@gbp-ts/core';
import type { Person } from '../events.ts';
import type { DchContext } from '../options.ts';

interface PartialPerson {
  readonly name?: string | undefined;
  readonly email?: string | undefined;
}

/** Reads `Name <address>` or a bare address. */
function splitAddress(text: string | undefined): PartialPerson {
  const open = text?.endsWith('>') ? text.lastIndexOf('<') : -1;
  if (!text || open < 0) return { email: text || undefined };
  return { name: text.slice(0, open).trim() || undefined, email: text.slice(open + 1, -1) };
}

/** In debchange's order. */
function fromEnvironment(env: Environment, ubuntu: boolean): PartialPerson {
  const [debian, general, ubuntus] = [splitAddress(env.DEBEMAIL), splitAddress(env.EMAIL), splitAddress(env.UBUMAIL)];
  return {
    name: env.DEBFULLNAME || debian.name || general.name || ubuntus.name || env.NAME || undefined,
    email: (ubuntu ? ubuntus.email : undefined) ?? debian.email ?? general.email,
  };
}

function accountName(): string | undefined {
  const accounts = String(readIfPresent('/etc/passwd') ?? '').split('\n');
  const own = accounts.map((line) => line.split(':')).find((fields) => fields[2] === String(process.getuid?.()));
  return own?.[4]?.split(',')[0] || undefined;
}

async function fromGit({ repository }: DchContext): Promise<PartialPerson> {
  const config = await repository.gitConfig();
  return { name: config.get('user.name') || undefined, email: config.get('user.email') || undefined };
}

function requirePerson({ name, email }: PartialPerson): Person {
  if (name && email && !/[\n\r]/.test(name + email)) return { name, email };
  throw new GbpError(
    'no-identity',
    'Cannot tell whose name and address go under the entry',
    "Set DEBFULLNAME and DEBEMAIL, or git's user.name and user.email, each to one line.",
  );
}

/** Who signs the entry. */
export async function findSigner(context: DchContext, ubuntu: boolean, previous: Person | undefined): Promise<Person> {
  const { env, options } = context;
  const own = fromEnvironment(env, ubuntu);
  if (own.name && own.email && !options['git-author']) return requirePerson(own);
  const git = await fromGit(context);
  const preferred = options['git-author'] ? git : {};
  // The account's name goes with an address from the environment, as in debchange; git's name goes with git's address.
  const account = own.email ? accountName() : undefined;
  return requirePerson({
    name: preferred.name ?? own.name ?? account ?? git.name ?? env.GIT_AUTHOR_NAME ?? accountName() ?? previous?.name,
    email: preferred.email ?? own.email ?? git.email ?? env.GIT_AUTHOR_EMAIL,
  });
}

export async function controlMaintainer({ repository }: DchContext): Promise<Person> {
  const { parseFirstParagraph } = await import('@gbp-ts/core/control');
  const control = parseFirstParagraph(readIfPresent(join(repository.root, 'debian/control')) ?? '');
  return requirePerson(splitAddress(control.require('Maintainer')));
}
