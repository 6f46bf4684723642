import { readFileSync } from 'node:fs';
import ts from 'typescript';
import { sourcesOf } from '../workspace.js';

/** The text of an expression, with … for what is known only at run time. */
function wording(node) {
  if (!node) return '…';
  if (ts.isStringLiteralLike(node)) return node.text;
  if (ts.isTemplateExpression(node))
    return [node.head, ...node.templateSpans.map((s) => s.literal)].map((p) => p.text).join('…');
  if (ts.isParenthesizedExpression(node)) return wording(node.expression);
  if (ts.isConditionalExpression(node)) return longer(wording(node.whenTrue), wording(node.whenFalse));
  if (!ts.isBinaryExpression(node)) return '…';
  const [left, right] = [wording(node.left), wording(node.right)];
  return node.operatorToken.kind === ts.SyntaxKind.PlusToken ? left + right : longer(left, right);
}

const longer = (one, other) => (one.length >= other.length ? one : other);

/** An argument that is a local constant stands for that constant's value. */
function inlined(node) {
  if (!node || !ts.isIdentifier(node)) return node;
  for (let scope = node.parent; scope; scope = scope.parent) {
    if (scope.parameters?.some(({ name }) => name.text === node.text)) break;
    const constants = scope.statements?.flatMap((statement) => statement.declarationList?.declarations ?? []);
    const constant = constants?.find(({ name }) => name.text === node.text);
    if (constant) return constant.initializer;
  }
  return node;
}

function createsError(node) {
  if (ts.isNewExpression(node)) return node.expression.getText() === 'GbpError';
  if (!ts.isCallExpression(node) || node.expression.kind !== ts.SyntaxKind.SuperKeyword) return false;
  return ts.findAncestor(node, ts.isClassLike).heritageClauses[0].getText() === 'extends GbpError';
}

function errorsIn(path) {
  const errors = [];
  function visit(node) {
    ts.forEachChild(node, visit);
    if (!createsError(node)) return;
    const [code, message, remedy] = node.arguments;
    // An error that rewords another keeps that one's code.
    if (/(^|\.)code$/.test(code.getText()) && !ts.isIdentifier(code)) return;
    if (!ts.isStringLiteral(code)) throw new Error(`${path}: the error code ${code.getText()} must be a literal`);
    errors.push({ code: code.text, message: wording(inlined(message)), remedy: wording(inlined(remedy)) });
  }
  visit(ts.createSourceFile(path, readFileSync(path, 'utf8'), ts.ScriptTarget.Latest, true));
  return errors;
}

function cell(text) {
  return text
    .replace(/\s+/g, ' ')
    .replace(/…+/g, '…')
    .replace(/[\\`*_<[|~]/g, '\\$&');
}

export function errorReference(packages) {
  const sections = packages.flatMap((owner) => {
    const rows = sourcesOf(owner)
      .flatMap(errorsIn)
      .map(({ code, message, remedy }) => `| \`${code}\` | ${cell(message)} | ${cell(remedy)} |`);
    const table = ['| code | what is wrong | what to do |', '| --- | --- | --- |', ...new Set(rows.sort())];
    return rows.length > 0 ? [`## ${owner.manifest.name}`, table.join('\n')] : [];
  });
  return `${[
    '# Error codes',
    'Generated from the sources by `npm run generate`. Each error ends with its code in brackets. Codes are stable, ' +
      'so a script may match on them; the wording may change. `…` stands for what the run fills in.',
    'The exit code is 2 for a wrong command line, 3 for a broken configuration, and otherwise 1.',
    ...sections,
  ].join('\n\n')}\n`;
}
