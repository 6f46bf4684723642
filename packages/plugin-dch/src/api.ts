export { BugReader } from './entries/bugs.ts';
