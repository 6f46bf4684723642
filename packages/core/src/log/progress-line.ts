import { Format } from 'cli-progress';

/** How far a step is. */
export interface Amount {
  readonly done: number;
  readonly total?: number | undefined;
  /** `bytes`, or a plural such as `files`. Without it, only the share shows. */
  readonly unit?: string;
}

const barOptions = { barsize: 10, barCompleteString: '#'.repeat(10), barIncompleteString: '-'.repeat(10), barGlue: '' };

const duration = (seconds: number): string => Format.TimeFormat(Math.ceil(seconds), { autopaddingChar: '' }, 1);

function count({ done, total, unit }: Amount): string[] {
  if (!unit) return [];
  const numbers = total ? [done, total] : [done];
  if (unit === 'bytes') return [`${numbers.map((bytes) => (bytes / 1e6).toFixed(1)).join('/')} MB`];
  return [`${numbers.join('/')} ${unit}`];
}

/** With no total there is no time left to give, so the time so far shows that work goes on. */
function figures(amount: Amount | undefined, seconds: number): string[] {
  if (!amount?.total || amount.done <= 0) return [...(amount ? count(amount) : []), duration(seconds)];
  const share = Math.min(amount.done / amount.total, 1);
  const bar = `[${Format.BarFormat(share, barOptions)}] ${String(Math.floor(share * 100)).padStart(2)}%`;
  return [bar, ...count(amount), `${duration((seconds * (1 - share)) / share)} left`];
}

/** The step gives way to the figures, and by tens of columns, so that the bar does not jump with each digit. */
export function progressLine(step: string, amount: Amount | undefined, seconds: number, columns: number): string {
  const rest = figures(amount, seconds).join('  ');
  const room = Math.max(columns - 3 - Math.ceil(rest.length / 10) * 10, 12);
  return `${step.length > room ? `${step.slice(0, room - 1)}…` : step}  ${rest}`;
}
