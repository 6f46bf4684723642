import { quoteShell } from '@gbp-ts/core';
import { copyright } from './copyright.ts';
import { describe, findInterpreter, hasPod, type Interpreter } from './inspect.ts';
import { lines, wrap, type PackageFacts } from './text.ts';

function control(
  { source, fileName, text, maintainer, dependencies }: PackageFacts,
  interpreter: Interpreter | undefined,
): string {
  const { summary, paragraph } = describe(text);
  const depends = new Set(['${misc:Depends}', interpreter?.dependency, ...dependencies.depends]);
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
    `Depends: ${[...depends].filter(Boolean).join(', ')}`,
    dependencies.recommends.length > 0 && `Recommends: ${dependencies.recommends.join(', ')}`,
    `Description: ${fits ? summary : `stand-alone script for the command line`}`,
    ...(paragraph ? [...wrap(paragraph), ' .'] : []),
    ...wrap(`This package installs the program ${fileName}, which its author distributes as a single file.`),
  );
}

function rules(
  { source, fileName, text, address, isFromWindows, program }: PackageFacts,
  interpreter: Interpreter | undefined,
): string {
  const pod = [
    'execute_after_dh_auto_build:',
    '\tpod2man --utf8 --errors=none --section=1 --release=$(DEB_VERSION_UPSTREAM) \\',
    '\t\t--center=$(SCRIPT) ./$(SCRIPT) debian/$(SCRIPT).1',
    '',
    ...(fileName.includes('.')
      ? ['# The ending of the name is no language.', 'override_dh_installman:', '\tdh_installman --language=C', '']
      : []),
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
    `\t${program} get-orig-source ${quoteShell(address).replaceAll('$', '$$$$')}`,
  );
}

const watch = ({ program }: PackageFacts): string =>
  lines(
    '# uscan has nothing to look for: upstream is one file, always at the same',
    '# address, and only its content tells its version.',
    '#',
    `# '${program} import-orig --script --dry-run' shows whether there is a new version,`,
    `# and '${program} import-orig --script' imports it.`,
  );

/** The files of `debian/` by name, less the changelog. */
export function packagingFiles(facts: PackageFacts): Record<string, string> {
  const interpreter = findInterpreter(facts.text);
  const manPage = lines(`debian/${facts.fileName}.1`);
  const built = [
    '.debhelper/',
    '*.debhelper',
    '*.debhelper.log',
    '*.substvars',
    'debhelper-build-stamp',
    'files',
    `${facts.source}/`,
    ...(hasPod(facts.text) ? [`${facts.fileName}.1`] : []),
  ];
  const settings = Object.entries(facts.settings).map(([key, value]) => `${key} = ${value.replaceAll('\n', '\n  ')}`);
  return {
    control: control(facts, interpreter),
    rules: rules(facts, interpreter),
    copyright: copyright(facts),
    watch: watch(facts),
    // So that the next import finds a clean tree after a build.
    '.gitignore': lines(...built.map((name) => `/${name}`)),
    install: lines(`${facts.fileName} usr/bin`),
    'source/format': lines('3.0 (quilt)'),
    'gbp.conf': lines('[DEFAULT]', ...settings),
    ...(hasPod(facts.text) && { manpages: manPage, clean: manPage }),
  };
}
