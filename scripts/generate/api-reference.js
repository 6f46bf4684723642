import { basename } from 'node:path';
import ts from 'typescript';
import { declarationProgram, exportsOf, reachableStatements } from './api-reports.js';

const printer = ts.createPrinter({ newLine: ts.NewLineKind.LineFeed });

/** What a plugin's author needs first, in the order of need. */
const essentials =
  `Plugin Command defineCommand definePlugin Context Effects CommandRequest OptionDeclaration OptionBase
  shared GbpError Logger Repository Listener HookEvents`.split(/\s+/);

/** These are for the executable. */
const isInternal = ({ name }) => /^@gbp-ts\/(cli|core\/host)/.test(name);

function nameOf(statement) {
  if (ts.isModuleDeclaration(statement)) return statement.body.statements.map(nameOf).join(', ');
  return (statement.name ?? statement.declarationList?.declarations[0].name)?.text;
}

function section(title, statements) {
  const blocks = statements.map((statement) => {
    const text = printer.printNode(ts.EmitHint.Unspecified, statement, statement.parent);
    return `### ${nameOf(statement)}\n\n\`\`\`ts\n${text.replace(/^(export )?declare (?!module)|^export /m, '')}\n\`\`\``;
  });
  return blocks.length > 0 ? [`## ${title}`, ...blocks] : [];
}

function page(program, owner, entries) {
  const symbols = entries.flatMap((entry) => entry.symbols);
  const rest = new Set(reachableStatements(program, owner.directory, symbols).filter(nameOf));
  const take = (wanted) => [...rest].filter((statement) => wanted(statement) && rest.delete(statement));
  const byName = (a, b) => nameOf(a).localeCompare(nameOf(b), 'en');
  const sections = [
    section('Start here', [
      ...take(ts.isModuleDeclaration),
      ...essentials.flatMap((name) => take((statement) => nameOf(statement) === name)),
    ]),
    ...entries.map(({ name, symbols }) =>
      section(`From ${name}`, take((statement) => symbols.some(({ name }) => name === nameOf(statement))).sort(byName)),
    ),
    section('Types that these refer to', [...rest].sort(byName)),
  ];
  const opening = `${owner.manifest.description}. [Writing a plugin](../writing-a-plugin.md) is the guide.`;
  return `${[`# API of ${owner.manifest.name}`, opening, ...sections.flat()].join('\n\n')}\n`;
}

/** The declarations with their comments, as pages by file name. */
export function apiReference(packages) {
  const program = declarationProgram(packages);
  return packages.flatMap((owner) => {
    const entries = exportsOf(program, owner).filter((entry) => !isInternal(entry));
    return entries.length > 0 ? [[`${basename(owner.directory)}.md`, page(program, owner, entries)]] : [];
  });
}
