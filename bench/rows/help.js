import { compare, inSandbox } from '../measure.js';

export default () =>
  inSandbox((box) => compare(box, { name: '`dch --help`', args: ['dch', '--help'], target: 1, runs: 31 }));
