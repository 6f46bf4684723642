export type { Paragraph } from './paragraph.ts';
export { parseControl, parseFirstParagraph } from './parse.ts';
export { isNative, parseSourceFormat, type SourceFormat } from './source-format.ts';
