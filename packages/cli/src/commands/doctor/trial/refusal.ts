/** Why dpkg-source refused a package, as far as its output tells. Paths are from the top of the package. */
export type Refusal =
  | { readonly kind: 'differences' | 'unrepresentable'; readonly files: readonly string[] }
  | { readonly kind: 'failed-patch' | 'missing-patch'; readonly patch: string }
  | { readonly kind: 'other'; readonly errors: readonly string[] };

const captures = (text: string, pattern: RegExp): string[] => [...text.matchAll(pattern)].map(([, part = '']) => part);

/** @param directory The name of the package's directory, which starts some of the paths. */
export function readRefusal(said: string, directory: string): Refusal {
  const output = said.replaceAll(` ${directory}/`, ' ');
  const [listed] = captures(output, /the modified files are:\n((?: .*\n)+)/g);
  if (listed) return { kind: 'differences', files: captures(listed, /^ (.*)/gm) };
  const [failed] = captures(output, /patch -t .* < \S*?debian\/patches\/(.*) subprocess/g);
  if (failed) return { kind: 'failed-patch', patch: failed };
  const [missing] = captures(output, /cannot read \S*?debian\/patches\/(.*): No such file/g);
  if (missing) return { kind: 'missing-patch', patch: missing };
  const files = captures(output, /error: (?:unwanted binary file:|cannot represent change to) (.*?)(?::|$)/gm);
  if (files.length > 0) return { kind: 'unrepresentable', files };
  const errors = captures(output, /^dpkg-source: error: (.*)/gm);
  return { kind: 'other', errors: errors.length > 0 ? errors : [output.trim()] };
}
