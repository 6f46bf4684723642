import type { ScriptLine } from './lines.ts';
import { dotted } from './number.ts';

const declarers = String.raw`(?:(?:our|my|local|export|readonly|Readonly|declare|typeset|-[a-z]+|use|constant|const|let|var)\s+)*`;
/** Not indented: inside a function or a condition, a version is something else's. */
const assignment = new RegExp(
  String.raw`^(?:BEGIN ?\{ ?)?(?:${declarers}\(? ?\$?(?:\w*::)*(\w+) ?\)?(?:\s*:\s*[\w[\]]+)?\s*(?:=>|:?=)|set\s+(\w+)\s|define\(\s*['"](\w+)['"],)\s*(.*)`,
);

const literal =
  /^(?:(?:qv|version->(?:declare|new|parse))\(\s*)?(?:qq?[({[/]|u?['"])?v?(\d[\w.+~:-]*)(?![\w.+~:$%{-])(?!['"]\s*[.+%]| *[*+/<>])/;
const tuple = /^\((\d+(?:, ?\d+){1,3})\)/;
/** As in `"gunzip (gzip) 1.12` or `q$Revision: 2.24 $`. */
const sentence = new RegExp(String.raw`(?:^['"][^'"]{0,60}?|Revision:) v?(${dotted})(?=$|['" ]|\\n)`);

function valueOf(expression: string): string | undefined {
  const parts = tuple.exec(expression)?.[1];
  return parts?.replace(/, ?/g, '.') ?? literal.exec(expression)?.[1] ?? sentence.exec(expression)?.[1];
}

/** A variable that is set again, compared or put into an address holds an input, such as the version to download. */
function isInput(name: string, code: readonly string[]): boolean {
  const shadowed = code.findIndex((text) => new RegExp(String.raw`^\s+(my|local|let|const) \$?${name}\b`).test(text));
  const inScope = shadowed < 0 ? code : code.slice(0, shadowed);
  const setting = new RegExp(
    String.raw`(?:^|[;)]|then|\|\||&&)\s*(?:my |our |readonly |export )?\$?${name}\s*=(?![=~>])|\\\$${name}\b|(?:^|[;|&]|\b(?:while|if|then|do|IFS=\S*) )\s*read\b.* ${name}\b`,
  );
  const keywordArgument = new RegExp(String.raw`^\s+${name}\s*=.*[,)]$`);
  const use = new RegExp(String.raw`(?:://\S*|\([<>]= ?)\$?\{?${name}\b`);
  const settings = inScope.filter((text) => setting.test(text) && !keywordArgument.test(text));
  return settings.length > 1 || (name !== '__version__' && inScope.some((text) => use.test(text)));
}

/** Alone, or after one word, as in `print "$name $release\n"`. */
function isPrinted(name: string, code: readonly string[]): boolean {
  const printing = new RegExp(String.raw`\b(?:echo|print|say) "(?:\S+ )?(?:version |v)?\$\{?${name}\}?(?:\\n)?"`);
  return code.some((text) => printing.test(text));
}

/**
 * The values of the variables whose names match.
 * @param printed For names that are often something else's: only those that the script prints.
 */
export function assignedVersions(lines: readonly ScriptLine[], names: RegExp, { printed = false } = {}): string[] {
  const code = lines.filter(({ kind }) => kind === 'code').map(({ text }) => text);
  const values = new Map<string, string>();
  for (const text of code) {
    const [, plain, tcl, php, expression = ''] = assignment.exec(text) ?? [];
    const name = plain ?? tcl ?? php;
    const value = name && names.test(name) && valueOf(expression);
    // A lone small number is a format's or a protocol's more often than a program's.
    if (value && (/\d[.-]\d|^\d{6}/.test(value) || name === '__version__')) values.set(name, value);
  }
  return [...values]
    .filter(([name]) => !isInput(name, code) && (!printed || isPrinted(name, code)))
    .map(([, value]) => value);
}

/** `major_version=4`, `minor_version=35` and perhaps `patch_version=0`. */
export function versionsInParts(lines: readonly ScriptLine[]): string[] {
  const [major = [], minor = [], patch = []] = ['major', 'minor', '(?:patch|micro)'].map((part) => {
    const pattern = new RegExp(String.raw`^(?:${part}_version|version_${part}) ?= ?(\d+)$`, 'i');
    return lines.flatMap(({ kind, text }) => (kind === 'code' && pattern.exec(text)?.[1]) || []);
  });
  const isWhole = major.length === 1 && minor.length === 1 && patch.length <= 1;
  const isPrinted = lines.some(({ text }) => /\b(echo|print)\b.*major.*\..*minor/i.test(text));
  return isWhole && isPrinted ? [[...major, ...minor, ...patch].join('.')] : [];
}
