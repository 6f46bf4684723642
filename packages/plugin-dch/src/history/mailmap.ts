import type { Commit, Repository } from '@gbp-ts/core';

/** The commits with their authors as git's mailmap spells them. */
export async function applyMailmap(repository: Repository, commits: readonly Commit[]): Promise<Commit[]> {
  if (commits.length === 0) return [];
  const contact = ({ author }: Commit): string => `${author.name} <${author.email}>`;
  const contacts = [...new Set(commits.map(contact))];
  const { text } = await repository.git(['check-mailmap', '--stdin'], { input: `${contacts.join('\n')}\n` });
  const answers = new Map(text.split('\n').map((answer, index) => [contacts[index], answer]));
  return commits.map((commit) => {
    const [, name, email] = /^([^<]*) <(.*)>$/.exec(answers.get(contact(commit)) ?? '') ?? [];
    return name && email ? { ...commit, author: { ...commit.author, name, email } } : commit;
  });
}
