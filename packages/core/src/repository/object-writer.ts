import { join } from 'node:path';
import { GbpError } from '../errors.ts';
import type { Environment } from '../process/types.ts';
import { writeTree } from './tree-writer.ts';
import type { Git, Identity, NewTag, ObjectWriter, RepositoryLocation, RepositoryReader } from './types.ts';

type Source = RepositoryLocation & RepositoryReader & Git;

function identityVariables(role: 'AUTHOR' | 'COMMITTER', identity: Partial<Identity> = {}): Environment {
  const { name, email, date } = identity;
  return {
    ...(name !== undefined && { [`GIT_${role}_NAME`]: name }),
    ...(email !== undefined && { [`GIT_${role}_EMAIL`]: email }),
    ...(date !== undefined && { [`GIT_${role}_DATE`]: /^\d+ [-+]\d{4}$/.test(date) ? `@${date}` : date }),
  };
}

/** Git signs only a tag that it also stores under its name, so let it do that in an empty repository with our objects. */
async function writeSignedTag(source: Source, tag: NewTag, target: string, scratch: string): Promise<string> {
  const settings = [...(await source.gitConfig())].filter(([key]) => /^(user|gpg|committer)\./.test(key));
  const env = {
    GIT_DIR: join(scratch, 'signing.git'),
    GIT_WORK_TREE: undefined,
    GIT_OBJECT_DIRECTORY: source.objectDirectory,
  };
  await source.git(['init', '-q', '--bare', '--template=', `--object-format=${source.objectFormat}`], { env });
  const signing = await source.git(
    [
      ...settings.flatMap(([key, value]) => ['-c', `${key}=${value}`]),
      ...['tag', tag.keyId ? `--local-user=${tag.keyId}` : '--sign', '--file=-', '--', tag.name, target],
    ],
    { env, input: tag.message, check: false },
  );
  if (signing.exitCode !== 0) {
    throw new GbpError(
      'tag-not-signed',
      `Cannot sign the tag '${tag.name}': ${signing.stderr.trim()}`,
      "Name a secret key that you hold with the option 'keyid', or turn 'sign-tags' off.",
    );
  }
  return (await source.git(['rev-parse', `refs/tags/${tag.name}`], { env })).text;
}

/** As `git tag` tidies a message. */
function tidyMessage(message: string): string {
  const lines = message.split('\n').filter((line) => !line.startsWith('#'));
  const text = lines.map((line) => line.trimEnd()).join('\n');
  return (
    text.trim() &&
    `${text
      .replace(/^\n+/, '')
      .replace(/\n{3,}/g, '\n\n')
      .trimEnd()}\n`
  );
}

export function createObjectWriter(source: Source, temporaryDirectory: () => string): ObjectWriter {
  let lastOwnCommit: string | undefined;
  return {
    writeBlob: async (input) => (await source.git(['hash-object', '-w', '--stdin'], { input })).text,
    writeTree: (base, entries) => writeTree(source, base, entries),

    async writeCommit({ tree, parents, message, author, committer }): Promise<string> {
      const env = { ...identityVariables('AUTHOR', author), ...identityVariables('COMMITTER', committer) };
      const args = ['commit-tree', ...parents.flatMap((parent) => ['-p', parent]), tree];
      const { text: id } = await source.git(args, { input: message, env });
      if (!committer) lastOwnCommit = id;
      return id;
    },

    async writeTag(tag): Promise<string> {
      const target = await source.readObject(tag.target);
      if (!target) throw new TypeError(`'${tag.target}' names nothing to tag`);
      if (tag.sign) return writeSignedTag(source, tag, target.id, temporaryDirectory());
      // A commit that git has just written names the user, which spares asking.
      const known = target.id === lastOwnCommit ? /^committer (.*)/m.exec(String(target.content))?.[1] : undefined;
      const tagger = known ?? (await source.git(['var', 'GIT_COMMITTER_IDENT'])).text;
      const header = `object ${target.id}\ntype ${target.type}\ntag ${tag.name}\ntagger ${tagger}\n`;
      const input = `${header}\n${tidyMessage(tag.message)}`;
      return (await source.git(['hash-object', '-t', 'tag', '-w', '--stdin'], { input })).text;
    },
  };
}
