import { commitChange, createPackage } from '@gbp-ts/core/testing';
import { inSandbox, overhead } from '../measure.js';

export default () =>
  inSandbox((box) => {
    createPackage(box);
    commitChange(box, 'Change');
    box.sh('git archive --prefix=plain/foo/ HEAD | tar -xC ..');
    const inner = {
      name: 'dpkg-buildpackage',
      command: ['env', '-C', '../plain/foo', 'dpkg-buildpackage', '-b', '-us', '-uc'],
    };
    overhead(box, {
      name: 'snapshot of a small package',
      args: ['snapshot', '--output-dir=../out'],
      inner,
      limit: 500,
      runs: 15,
    });
  });
