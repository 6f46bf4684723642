import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { decodeText, errorMessage, GbpError } from '@gbp-ts/core';
import { scriptVersion } from '@gbp-ts/core/version';
import type { ScriptContext } from './options.ts';
import { scriptSetting } from './settings.ts';

function compile(pattern: string): RegExp {
  try {
    const [start = '', flags = ''] = /^\(\?([ims]+)\)/.exec(pattern) ?? [];
    return new RegExp(pattern.slice(start.length).replaceAll('(?P<', '(?<'), `m${flags.replace('m', '')}`);
  } catch (error) {
    throw new GbpError(
      'bad-version-regex',
      `Cannot read --version-regex: ${errorMessage(error)}`,
      'Write it as Perl or JavaScript would.',
    );
  }
}

/** The group `version`, else the first group, else the whole match. */
function matchVersion(text: string, pattern: string): string | undefined {
  const match = compile(pattern).exec(text);
  return (match?.groups?.version ?? match?.[1] ?? match?.[0])?.trim();
}

/** The version among words such as `tidy-logs 1.4 (2024-01-02)`. */
export function printedVersion(output: string): string | undefined {
  const numbers = output
    .split(/[\s,;()]+/)
    .flatMap((word) => /^v?(\d(?:[\w.+~:-]*[\w+~])?)[.:]?$/.exec(word.slice(0, 100))?.[1] ?? []);
  return numbers.find((number) => number.includes('.')) ?? numbers[0];
}

/** The one place where the script may run. It does so in a directory of its own, which is first on PATH. */
async function runVersionCommand(
  context: ScriptContext,
  command: string,
  fileName: string,
  content: Buffer,
): Promise<string> {
  const path = join(context.effects.temporaryDirectory(), fileName);
  writeFileSync(path, content, { mode: 0o755 });
  const env = { GBP_SCRIPT: path, PATH: `${dirname(path)}:${context.env.PATH ?? ''}` };
  const line = command.startsWith('-') ? `"$1" ${command}` : command;
  const { text, stderr, exitCode } = await context.run('/bin/sh', ['-c', line, 'sh', path], {
    cwd: dirname(path),
    env,
    input: content,
    check: false,
  });
  if (exitCode === 0) return text || stderr;
  throw new GbpError(
    'version-command-failed',
    `The version command '${command}' failed with status ${exitCode}: ${stderr.trim()}`,
    'Mend it; "$1" is the script. Or pass the version with -u.',
  );
}

/** An Id string comes before most statements, though it may count only the file's revisions. */
function statedVersion({ log }: ScriptContext, text: string, fileName: string): string | undefined {
  const [version, besidesId] = [text, text.replaceAll(/\bId::? /g, '')].map((each) =>
    scriptVersion(each, fileName)?.replace(/^v/, ''),
  );
  if (version && besidesId && besidesId !== version) {
    log.warn(
      `Taking the version ${version} from the Id string of '${fileName}', which also states ${besidesId}. For that one, give --version-regex or -u.`,
    );
  }
  return version;
}

export async function findVersion(context: ScriptContext, fileName: string, content: Buffer): Promise<string> {
  const pattern = scriptSetting(context, 'version-regex');
  const command = scriptSetting(context, 'version-command');
  const text = command ? await runVersionCommand(context, command, fileName, content) : decodeText(content);
  const version = pattern
    ? matchVersion(text, pattern)
    : command
      ? printedVersion(text)
      : statedVersion(context, text, fileName);
  if (version) return version;
  const lack = pattern
    ? `no match of '${pattern}'`
    : command
      ? 'no number'
      : 'no variable, header or Id string that states one beyond doubt';
  throw new GbpError(
    'no-script-version',
    `Cannot tell the version of '${fileName}': ${command ? `the output of '${command}'` : 'it'} has ${lack}`,
    'Give --version-regex, --version-command or --upstream-version (-u).',
  );
}
