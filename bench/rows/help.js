import { compare, inSandbox } from '../measure.js';

export default () =>
  inSandbox((box) => compare(box, { name: '`dch --help`', args: ['dch', '--help'], target: 1.4, runs: 31 }));
