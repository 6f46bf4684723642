export { BugReader, type Bug } from './entries/bugs.ts';
