export { formatChangelogDate, parseChangelogDate } from './date.ts';
export { formatEntry, prependEntry, replaceTopEntry } from './edit.ts';
export { changelogEntries, parseChangelog, printChangelog } from './parse.ts';
export { readTopEntry } from './top.ts';
export type * from './types.ts';
