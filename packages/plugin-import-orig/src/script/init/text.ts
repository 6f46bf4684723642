import type { Dependencies } from './dependencies.ts';

export interface PackageFacts {
  readonly source: string;
  readonly fileName: string;
  readonly text: string;
  /** It has a byte-order mark or CRLF line ends, with which the kernel cannot start it. */
  readonly isFromWindows: boolean;
  /** The script's URL or path. */
  readonly address: string;
  /** `Name <address>`. */
  readonly maintainer: string;
  readonly year: number;
  readonly dependencies: Dependencies;
  /** The name that gbp-ts was called by. */
  readonly program: string;
  /** For `gbp.conf`. */
  readonly settings: Readonly<Record<string, string>>;
}

export const lines = (...parts: readonly (string | false | undefined)[]): string =>
  `${parts.filter((part) => typeof part === 'string').join('\n')}\n`;

export const wrap = (paragraph: string): string[] =>
  (paragraph.match(/\S.{0,76}(?=\s|$)|\S+/g) ?? []).map((line) => ` ${line.replace(/^\.(?=.)/, ' .')}`);
