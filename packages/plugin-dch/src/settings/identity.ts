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

export interface People {
  /** Whom the environment names. As in gbp, bullets that come from no commit are theirs. */
  readonly user: Person;
  /** Who signs the entry: the same person, unless `--git-author` names another. */
  readonly signer: Person;
}

export async function findPeople(context: DchContext, ubuntu: boolean, previous: Person | undefined): Promise<People> {
  const { env, options } = context;
  const own = fromEnvironment(env, ubuntu);
  const git = own.name && own.email && !options['git-author'] ? {} : await fromGit(context);
  // The account's name goes with an address from the environment, as in debchange; git's name goes with git's address.
  const name = own.name ?? (own.email ? accountName() : undefined) ?? git.name ?? env.GIT_AUTHOR_NAME;
  const user = requirePerson({
    name: name ?? accountName() ?? previous?.name,
    email: own.email ?? git.email ?? env.GIT_AUTHOR_EMAIL,
  });
  if (!options['git-author']) return { user, signer: user };
  return { user, signer: requirePerson({ name: git.name ?? user.name, email: git.email ?? user.email }) };
}

async function controlPeople({ repository }: DchContext): Promise<{ maintainer: string; uploaders: string }> {
  const { parseFirstParagraph } = await import('@gbp-ts/core/control');
  const control = parseFirstParagraph(readIfPresent(join(repository.root, 'debian/control')) ?? '');
  return { maintainer: control.require('Maintainer'), uploaders: control.get('Uploaders') ?? '' };
}

export async function controlMaintainer(context: DchContext): Promise<Person> {
  return requirePerson(splitAddress((await controlPeople(context)).maintainer));
}

/** Whether the package has maintainers, and this person is none of them and did not sign the last upload either. */
export async function isOutsider(context: DchContext, person: Person, previous: Person | undefined): Promise<boolean> {
  if (previous?.name === person.name && previous.email === person.email) return false;
  const { maintainer, uploaders } = await controlPeople(context);
  const insiders = [maintainer, ...uploaders.split(',')].map((each) => each.trim());
  return !maintainer.includes('<packages@qa.debian.org>') && !insiders.includes(`${person.name} <${person.email}>`);
}
