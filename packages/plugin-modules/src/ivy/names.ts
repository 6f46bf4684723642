import type { Artifact, ModuleId } from './types.ts';

/** Ivy's own notation, `acme#app`, which also serves as a key. */
export function idOf({ organisation, name }: ModuleId): string {
  return `${organisation}#${name}`;
}

export function labelOf(module: ModuleId & { readonly revision: string }): string {
  return module.revision ? `${idOf(module)};${module.revision}` : idOf(module);
}

export function fileNameOf({ name, ext, classifier, file }: Artifact): string {
  return file ?? `${name}${classifier ? `-${classifier}` : ''}${ext && `.${ext}`}`;
}

/** Whether the text can name one visible file or folder, and nothing outside its parent. */
export function isPlainName(text: string): boolean {
  return /^[^./\\\p{Cc}][^/\\\p{Cc}]*$/u.test(text);
}
