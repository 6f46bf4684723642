import { isUtf8 } from 'node:buffer';
import { decodeText, errorCode, errorMessage, GbpError, readLimit } from '@gbp-ts/core';
import { parseXml, XmlComment, XmlElement, XmlText, type XmlNode } from '@rgrove/parse-xml';
import { expandEntities } from './xml-entities.ts';

/** A declared code page counts, unless an editor has since saved the file as UTF-8. */
function decodeXml(bytes: Buffer): string {
  const declared = /^\s*<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)/.exec(bytes.toString('latin1', 0, 200))?.[1];
  if (!declared || isUtf8(bytes)) return decodeText(bytes);
  const decoder = new TextDecoder(declared);
  return decodeText(/^(utf-|windows-1252)/.test(decoder.encoding) ? bytes : Buffer.from(decoder.decode(bytes)));
}

function depthOf(root: XmlElement): number {
  let depth = 0;
  for (let level = [root]; level.length > 0; depth++) {
    level = level.flatMap(elementsOf);
  }
  return depth;
}

/**
 * The root element.
 * @param isLenient Whether entities that are external or undeclared are passed over, instead of being an error.
 */
export function readXml(bytes: Buffer, file: string, isLenient = false): XmlElement {
  const deepest = readLimit(process.env, 'GBPTS_MAX_DEPTH');
  try {
    // Only the declaration must come first, so an editor's blank lines before it can go.
    const text = decodeXml(bytes).replace(/^\s+(?=<\?xml)/, '');
    const { root } = parseXml(expandEntities(text, isLenient), {
      preserveComments: true,
      ignoreUndefinedEntities: isLenient,
    });
    if (!root) throw new Error('It has no element');
    if (depthOf(root) > deepest) throw new RangeError();
    return root;
  } catch (error) {
    // The parser itself ends with a full stack, which is a RangeError too.
    const problem =
      error instanceof RangeError && !errorCode(error)
        ? `It is nested too deeply: the limit in GBPTS_MAX_DEPTH is ${deepest}`
        : errorMessage(error).split('\n')[0];
    throw new GbpError('bad-xml', `${file} is not well-formed XML: ${problem ?? ''}`, 'Mend the file.');
  }
}

export function elementsOf(parent: XmlElement): XmlElement[] {
  return parent.children.filter((node) => node instanceof XmlElement);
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
