import { markup, type Markup } from './markup.ts';

export const count = (number: number, noun: string): string => `${number} ${noun}${number === 1 ? '' : 's'}`;

/** Rounded down, so that 100% means every line. */
export const percent = (part: number, whole: number): string =>
  `${(Math.floor((part * 1000) / whole) / 10).toFixed(1)}%`;

export const readableTime = (iso: string): string => `${iso.slice(0, 10)} ${iso.slice(11, 19)} UTC`;

export const sum = (numbers: readonly number[]): number => numbers.reduce((total, each) => total + each, 0);

export const note = (text: string): Markup => markup`<p class="faint">${text}</p>`;

export function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => string): [string, Item[]][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item)) ?? [];
    group.push(item);
    groups.set(keyOf(item), group);
  }
  return [...groups];
}
