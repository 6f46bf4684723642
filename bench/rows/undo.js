import { commitChange, createPackage } from '@gbp-ts/core/testing';
import { featureCost, inSandbox } from '../measure.js';

export default () =>
  inSandbox((box) => {
    createPackage(box);
    for (let number = 0; number < 10; number++) commitChange(box, `Change number ${number}`);
    // A full log, so that runs also pay for dropping old operations.
    box.sh('for run in $(seq 110); do gbp dch; git checkout -q debian/changelog; done');
    featureCost(box, {
      name: '`dch`, 10 commits, with a full log for `undo`',
      args: ['dch'],
      without: { name: 'no log', variables: ['GBPTS_MAX_UNDO_OPERATIONS=0'] },
      limit: 5,
      reset: () => box.git('checkout', '-q', 'debian/changelog'),
    });
  });
