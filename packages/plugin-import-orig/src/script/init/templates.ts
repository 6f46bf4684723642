import { quoteShell } from '@gbp-ts/core';
import { describe, findCopyrights, findInterpreter, hasPod, type Interpreter } from './inspect.ts';

interface PackageFacts {
  readonly source: string;
  readonly fileName: string;
  readonly text: string;
  /** It has a byte-order mark or CRLF line ends, with which the kernel cannot start it. */
  readonly isFromWindows: boolean;
  /** The script's URL or path. */
  readonly address: string;
  /** `Name <address>`. */
  readonly maintainer: string;
  readonly year: number;
  /** For `gbp.conf`. */
  readonly settings: Readonly<Record<string, string>>;
}

const lines = (...parts: readonly (string | false | undefined)[]): string =>
  `${parts.filter((part) => typeof part === 'string').join('\n')}\n`;

const wrap = (paragraph: string): string[] =>
  (paragraph.match(/\S.{0,76}(?=\s|$)|\S+/g) ?? []).map((line) => ` ${line.replace(/^\.(?=.)/, ' .')}`);

function control({ source, fileName, text, maintainer }: PackageFacts, interpreter: Interpreter | undefined): string {
  const { summary, paragraph } = describe(text);
  const fits = summary !== undefined && summary.length <= 78 && summary.includes(' ');
  return lines(
    `Source: ${source}`,
    'Section: utils',
    'Priority: optional',
    `Maintainer: ${maintainer}`,
    'Build-Depends: debhelper-compat (= 13)',
    hasPod(text) && 'Build-Depends-Indep: perl',
    'Standards-Version: 4.6.2',
    'Rules-Requires-Root: no',
    '',
    `Package: ${source}`,
    'Architecture: all',
    `Depends: \${misc:Depends}${interpreter?.dependency ? `, ${interpreter.dependency}` : ''}`,
    `Description: ${fits ? summary : `stand-alone script for the command line`}`,
    ...(paragraph ? [...wrap(paragraph), ' .'] : []),
    ...wrap(`This package installs the program ${fileName}, which its author distributes as a single file.`),
  );
}

function rules(
  { source, fileName, text, address, isFromWindows }: PackageFacts,
  interpreter: Interpreter | undefined,
): string {
  const pod = [
    'execute_after_dh_auto_build:',
    '\tpod2man --utf8 --errors=none --section=1 --release=$(DEB_VERSION_UPSTREAM) \\',
    '\t\t--center=$(SCRIPT) ./$(SCRIPT) debian/$(SCRIPT).1',
    '',
  ];
  const installed = `debian/${source}/usr/bin/$(SCRIPT)`;
  const repairs = [
    ...(isFromWindows ? [`\tLC_ALL=C sed -i '1s|^\\xef\\xbb\\xbf||; s|\\r$$||' ${installed}`] : []),
    ...(interpreter?.isMisplaced
      ? [`\tsed -Ei '1s|^#!\\s*(\\S*/env\\s+(-S\\s+)?)?\\S+|#!${interpreter.path}|' ${installed}`]
      : []),
  ];
  const afterInstall = [
    "# Makes the script start with Debian's interpreter.",
    'execute_after_dh_install:',
    ...repairs,
    '',
  ];
  return lines(
    '#!/usr/bin/make -f',
    '',
    'include /usr/share/dpkg/pkg-info.mk',
    '',
    `SCRIPT = ${fileName}`,
    '',
    '%:',
    '\tdh $@',
    '',
    ...(hasPod(text) ? pod : []),
    ...(repairs.length > 0 ? afterInstall : []),
    '.PHONY: get-orig-source',
    'get-orig-source:',
    `\tgbp get-orig-source ${quoteShell(address).replaceAll('$', '$$$$')}`,
  );
}

function copyright({ fileName, text, address, maintainer, year }: PackageFacts): string {
  const holders = findCopyrights(text);
  return lines(
    'Format: https://www.debian.org/doc/packaging-manuals/copyright-format/1.0/',
    `Upstream-Name: ${fileName}`,
    `Source: ${address}`,
    'Comment: To be completed by the maintainer before the package is distributed:',
    ' check the copyright holders, give the name and text of each license, and',
    ' remove this comment.',
    '',
    'Files: *',
    `Copyright: ${holders.length > 0 ? holders.join('\n ') : `the authors of ${fileName}`}`,
    'License: to-be-completed',
    '',
    'Files: debian/*',
    `Copyright: ${year} ${maintainer}`,
    'License: to-be-completed',
    '',
    'License: to-be-completed',
    " The terms are not recorded here yet. See the script's own notice.",
  );
}

const watch = lines(
  '# uscan has nothing to look for: upstream is one file, always at the same',
  '# address, and only its content tells its version.',
  '#',
  "# 'gbp import-orig --script --dry-run' shows whether there is a new version,",
  "# and 'gbp import-orig --script' imports it.",
);

/** The files of `debian/` by name, less the changelog. */
export function packagingFiles(facts: PackageFacts): Record<string, string> {
  const interpreter = findInterpreter(facts.text);
  const manPage = lines(`debian/${facts.fileName}.1`);
  const settings = Object.entries(facts.settings).map(([key, value]) => `${key} = ${value.replaceAll('\n', '\n  ')}`);
  return {
    control: control(facts, interpreter),
    rules: rules(facts, interpreter),
    copyright: copyright(facts),
    watch,
    install: lines(`${facts.fileName} usr/bin`),
    'source/format': lines('3.0 (quilt)'),
    'gbp.conf': lines('[DEFAULT]', ...settings),
    ...(hasPod(facts.text) && { manpages: manPage, clean: manPage }),
  };
}
