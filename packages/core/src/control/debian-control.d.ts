declare module 'debian-control/lib/control.js' {
  /** The whole line, the field's name and its value. */
  export function parseFieldLine(text: string): RegExpExecArray | null;
  export function isContinueLine(text: string): boolean;
}
