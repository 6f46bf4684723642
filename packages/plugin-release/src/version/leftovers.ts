import { listSome, type Context } from '@gbp-ts/core';

async function filesWith({ repository }: Context<unknown>, patterns: readonly string[]): Promise<string[]> {
  const search = ['grep', '--no-color', '--no-full-name', '-zliIE', '--all-match'];
  const args = [...search, ...patterns.flatMap((pattern) => ['-e', pattern]), 'HEAD', '--'];
  const { text } = await repository.git(args, { check: false });
  return text.split('\0').flatMap((name) => name.replace(/^HEAD:/, '') || []);
}

/** A header or a second build system may repeat the version, and only the user can tell that from a mention. */
export async function warnOfLeftovers(
  context: Context<unknown>,
  old: string,
  written: readonly string[],
): Promise<void> {
  if (!old.includes('.')) return;
  const whole = `version[a-z_]*["']?[ \t:=(>]+["']?v?${old.replace(/[.+]/g, '[$&]')}(["')<;,]|[ \t\r]*$)`;
  const names = ['major', 'minor', '(patch|micro|build|revision|release)'];
  const oneByOne = (/^\d+\.\d+(\.\d+)?/.exec(old)?.[0].split('.') ?? []).map(
    (number, index) => `${names[index] ?? ''}[a-z_]*[ \t:=(]+["']?${number}u?(["');,]|[ \t\r]*($|/[/*]))`,
  );
  const found = [
    ...(await filesWith(context, [whole])),
    ...(oneByOne.length > 0 ? await filesWith(context, oneByOne) : []),
  ];
  const left = [...new Set(found)].filter(
    (name) => !written.includes(name) && !/(^|\/)(news|change|history|release)[^/]*$|lock/i.test(name),
  );
  if (left.length > 0)
    context.log.warn(`--bump does not know the place of the version in ${listSome(left)}, so ${old} stays there`);
}
