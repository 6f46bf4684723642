import { posix } from 'node:path';
import { GbpError, type Logger } from '@gbp-ts/core';
import type { PqOptions } from '../options.ts';
import { describeCommit, type QueueCommit } from '../queue/commits.ts';
import { staysInside } from '../series/series.ts';

type NameOptions = Pick<PqOptions, 'patch-numbers' | 'patch-num-format' | 'renumber'>;

const longestName = 63;
const numberFormat = /^((?:[^%]|%%)*)%([-0]*)(\d{0,2})(?:\.(\d{1,2}))?([diusxXo])((?:[^%]|%%)*)$/;

function formatNumber(format: string, number: number): string | undefined {
  const [, before, flags = '', width, precision, kind, after = ''] = numberFormat.exec(format) ?? [];
  if (before === undefined) return undefined;
  const plain = number.toString(kind === 'o' ? 8 : kind?.toLowerCase() === 'x' ? 16 : 10);
  const digits = (kind === 'X' ? plain.toUpperCase() : plain).padStart(Number(precision ?? 0), '0');
  const fill = flags && kind !== 's' ? '0' : ' ';
  const padded = flags.includes('-') ? digits.padEnd(Number(width)) : digits.padStart(Number(width), fill);
  return (before + padded + after).replaceAll('%%', '%');
}

export const withoutNumber = (name: string): string => name.replace(/^\d+[-_]*/, '');

/** @param origin Where the name comes from, for the message. */
export function requireListable(path: string, origin: string): void {
  if (staysInside(path) && !/[ \t\n\v\f\r]|^#|^series(\/|$)|^\.$/.test(path)) return;
  throw new GbpError(
    'bad-patch-name',
    `${origin}: a series cannot list '${path}'`,
    "Choose a name and topic inside debian/patches, other than 'series', with no white space and no # in front.",
  );
}

/** The path that a commit's commands ask for, if they give a name. */
export function requestedPath({ commands }: QueueCommit): string | undefined {
  return commands.name && posix.join(commands.topic ?? '', commands.name);
}

/** Returns a function that names each commit's patch in turn, as gbp does. */
export function createNamer(options: NameOptions, log: Logger): (commit: QueueCommit) => string {
  let format = options['patch-num-format'];
  if (options['patch-numbers'] && formatNumber(format, 1) === undefined) {
    log.warn(`The patch-num-format '${format}' needs exactly one number, such as %04d; using '%04d-'`);
    format = '%04d-';
  }
  const taken = new Set<string>();

  return (commit) => {
    const { name, topic = '' } = commit.commands;
    const number = (options['patch-numbers'] && formatNumber(format, taken.size + 1)) || '';
    const invented = `${(number + commit.slug).slice(0, longestName - '.patch'.length)}.patch`;
    const given = name && (options.renumber ? number + withoutNumber(name) : name);
    let path = posix.join(topic, given ?? invented);
    requireListable(path, `Commit ${describeCommit(commit)}`);
    if (taken.has(path)) {
      const extension = posix.extname(path);
      const stem = path.slice(0, path.length - extension.length);
      for (let count = [...taken].filter((other) => other.startsWith(stem)).length; taken.has(path); count++) {
        path = `${stem}-${count}${extension}`;
      }
    }
    taken.add(path);
    return path;
  };
}
