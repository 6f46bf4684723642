import { GbpError } from '../errors.ts';
import { asCalled } from '../program.ts';
import { clearStatus, isTerminal, showStatus, writeTo } from './output.ts';

export interface Logger {
  /** Shown with `--verbose`. */
  debug(message: string): void;
  info(message: string): void;
  warn(message: string): void;
  error(message: string): void;
  /** A command's result, on standard output with no prefix. A string gets a line end; bytes go out as they are. */
  print(output: string | Buffer): void;
  /** A command's result for `--json`. An undefined value is left out, or with `nulls` printed as `null`. */
  printJson(value: unknown, options?: { readonly nulls?: boolean }): void;
  /** Rewrites one status line on a terminal, and does nothing elsewhere. The next message, or '', clears it. */
  progress(status: string): void;
}

interface LogSettings {
  readonly verbose?: boolean;
  readonly color?: string;
  readonly colorScheme?: string;
  /** Keeps standard output for `print`, as `--json` needs. */
  readonly reserveStdout?: boolean;
}

const levels = ['debug', 'info', 'warning', 'error'] as const;
const defaultColors = [32, 32, 31, 31];
const colorNames = ['black', 'red', 'green', 'yellow', 'blue', 'magenta', 'cyan', 'white'];

function parseColorScheme(scheme: string): number[] {
  const fields = scheme ? scheme.toLowerCase().split(':') : ['', '', '', ''];
  const colors = fields.map((field, index) => {
    if (colorNames.includes(field)) return 30 + colorNames.indexOf(field);
    if (field === 'none') return 0;
    return field ? Number(field) : Number(defaultColors[index]);
  });
  if (colors.length === levels.length && colors.every(Number.isInteger)) return colors;
  throw new GbpError(
    'bad-color-scheme',
    `Cannot read the color scheme '${scheme}'`,
    "Give four colors as debug:info:warning:error, each a name, a number or empty: 'cyan:34::'.",
  );
}

export function formatJson(value: unknown, { nulls = false } = {}): string {
  return JSON.stringify(value, nulls ? (_key, item: unknown): unknown => item ?? null : undefined, 2);
}

export function createLogger(settings: LogSettings = {}): Logger {
  const colors = parseColorScheme(settings.colorScheme ?? '');
  const chatter = settings.reserveStdout ? 2 : 1;

  const isColored = (descriptor: 1 | 2): boolean =>
    settings.color === 'on' ||
    (settings.color !== 'off' && !process.env.NO_COLOR && !process.env.INSIDE_EMACS && isTerminal(descriptor));
  const writer = (level: (typeof levels)[number], descriptor: 1 | 2): ((message: string) => void) => {
    const prefix = `gbp:${level}:`;
    const colored = `\x1b[${String(colors[levels.indexOf(level)])}m${prefix}\x1b[0m`;
    return (message) => {
      clearStatus();
      // An error's first line may quote the user's own command. Its remedy is reworded where it is joined on.
      const text = level === 'info' || level === 'warning' ? asCalled(message) : message;
      writeTo(descriptor, `${isColored(descriptor) ? colored : prefix} ${text}\n`);
    };
  };
  const print = (output: string | Buffer): void => {
    clearStatus();
    writeTo(1, typeof output === 'string' ? `${output}\n` : output);
  };

  return {
    debug: settings.verbose ? writer('debug', chatter) : (): void => undefined,
    info: writer('info', chatter),
    warn: writer('warning', 2),
    error: writer('error', 2),
    print,
    printJson: (value, options): void => print(formatJson(value, options)),
    progress: (status): void => (status ? showStatus(status) : clearStatus()),
  };
}
