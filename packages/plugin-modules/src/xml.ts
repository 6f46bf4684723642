import { decodeText, errorMessage, GbpError } from '@gbp-ts/core';
import { parseXml, XmlComment, XmlElement, XmlText, type ParserOptions, type XmlNode } from '@rgrove/parse-xml';

/** The root element. Entities that a DOCTYPE declares are never fetched or expanded. */
export function readXml(bytes: Buffer, file: string, options: ParserOptions = {}): XmlElement {
  try {
    // Only the declaration must come first, so an editor's blank lines before it can go.
    const text = decodeText(bytes).replace(/^\s+(?=<\?xml)/, '');
    const { root } = parseXml(text, { preserveComments: true, ...options });
    if (root) return root;
    throw new Error('It has no element');
  } catch (error) {
    const problem = error instanceof RangeError ? 'It is nested too deeply' : errorMessage(error).split('\n')[0];
    throw new GbpError('bad-xml', `${file} is not well-formed XML: ${problem ?? ''}`, 'Mend the file.');
  }
}

export function childrenOf(parent: XmlElement | undefined, ...names: string[]): XmlElement[] {
  return (parent?.children ?? []).filter(
    (node): node is XmlElement => node instanceof XmlElement && names.includes(node.name),
  );
}

/** The element itself and all below it, or those of one name. */
export function descendantsOf(parent: XmlElement, name?: string): XmlElement[] {
  const found: XmlElement[] = [];
  const pending: XmlNode[] = [parent];
  for (let node; (node = pending.pop());) {
    if (!(node instanceof XmlElement)) continue;
    if (node.name === (name ?? node.name)) found.push(node);
    for (const child of node.children.toReversed()) pending.push(child);
  }
  return found;
}

const entities: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** Keeps text from being read as markup, in XML and HTML, in content and in double-quoted attributes. */
export function escapeMarkup(text: string): string {
  return text.replace(/[&<>"]/g, (character) => entities[character] ?? character);
}

export function printXml(node: XmlNode): string {
  if (node instanceof XmlText) return escapeMarkup(node.text);
  if (node instanceof XmlComment) return `<!--${node.content}-->`;
  if (!(node instanceof XmlElement)) return '';
  const attributes = Object.entries(node.attributes).map(([name, value]) => ` ${name}="${escapeMarkup(value)}"`);
  const start = `<${node.name}${attributes.join('')}`;
  return node.children.length > 0 ? `${start}>${node.children.map(printXml).join('')}</${node.name}>` : `${start}/>`;
}
