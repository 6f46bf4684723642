import { Formatter, punctuate } from '../entries/format.ts';
import { groupBugs, takeBugs, takeCommands, takeThanks } from '../entries/tags.ts';
import type { ListedCommit } from '../events.ts';
import type { DchOptions } from '../options.ts';

/** The attributes of `options` in which gbp's names differ from the flags. */
const attributes: Readonly<Record<string, string>> = {
  'id-length': 'idlen',
  'git-author': 'use_git_author',
  local: 'local_suffix',
  'dch-opt': 'dch_opts',
  customizations: 'customization_file',
};

interface PythonOptions {
  readonly full: boolean;
  readonly idlen: number;
  readonly ignore_regex: string | null;
  readonly meta: boolean;
  readonly meta_closes: string;
  readonly meta_closes_bugnum: string;
}

/** A customization's call of a function in `gbp.dch`. */
export interface Call {
  readonly call: string;
  readonly lines: string[];
  readonly commit: Pick<ListedCommit, 'id' | 'subject' | 'body'>;
  /** The customization may have changed them. */
  readonly options: PythonOptions;
}

export function pythonOptions(options: DchOptions): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(options).map(([name, value]) => [attributes[name] ?? name.replaceAll('-', '_'), value ?? null]),
  );
}

function formatterFor(options: PythonOptions): Formatter {
  return new Formatter({
    full: options.full,
    meta: options.meta,
    'id-length': options.idlen,
    'ignore-regex': options.ignore_regex ?? '',
    'meta-closes': options.meta_closes,
    'meta-closes-bugnum': options.meta_closes_bugnum,
  });
}

/** Our own formatting answers, so a file that imports `gbp.dch` works without gbp, and without its faults. */
export function answerCall({ call, lines, commit, options }: Call): unknown {
  switch (call) {
    case 'extract_git_dch_cmds': {
      const [commands, rest] = takeCommands(lines);
      return [Object.fromEntries(commands.map((command) => [command, true])), rest];
    }
    case 'extract_bts_cmds': {
      const [bugs, rest] = takeBugs(lines, formatterFor(options).bugs);
      return [Object.fromEntries(groupBugs(bugs)), rest];
    }
    case 'extract_thanks_info':
      return takeThanks(lines);
    case 'filter_ignore_rx_matches':
      return formatterFor(options).withoutIgnored(lines);
    case 'terminate_first_line_if_needed':
      return punctuate(lines);
    default:
      return formatterFor(options).format(commit);
  }
}
