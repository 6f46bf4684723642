export type { Paragraph } from './paragraph.ts';
export { parseControl, parseFirstParagraph } from './parse.ts';
export { formsThatDpkgRejects } from './saved-forms.ts';
export { isNative, parseSourceFormat, type SourceFormat } from './source-format.ts';
