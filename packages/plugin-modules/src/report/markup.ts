import { escapeMarkup } from '../xml.ts';

/** Text that is already HTML. */
export class Markup {
  constructor(readonly text: string) {}
}

export type Content = string | number | Markup | readonly Content[];

function render(content: Content | undefined = ''): string {
  if (content instanceof Markup) return content.text;
  return typeof content === 'object' ? content.map(render).join('') : escapeMarkup(String(content));
}

/** A template in which every value stays text, unless it came from this template too. */
export function markup(literals: TemplateStringsArray, ...values: readonly Content[]): Markup {
  return new Markup(literals.map((literal, index) => literal + render(values[index])).join(''));
}

/** @param numeric How many columns at the end hold numbers. */
export function table(headings: readonly string[], rows: readonly (readonly Content[])[], numeric = 0): Markup {
  const kind = (column: number): string => (column < headings.length - numeric ? 'text' : 'number');
  const head = headings.map((heading, column) => markup`<th class="${kind(column)}">${heading}</th>`);
  const body = rows.map(
    (row) =>
      markup`<tr>${row.map((cell, column) => markup`<td class="${kind(column)}" data-heading="${headings[column] ?? ''}">${cell}</td>`)}</tr>\n`,
  );
  return markup`<div class="scroll"><table><thead><tr>${head}</tr></thead>\n<tbody>${body}</tbody></table></div>`;
}
