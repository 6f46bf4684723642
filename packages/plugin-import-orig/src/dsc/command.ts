import { defineCommand, shared } from '@gbp-ts/core';
import { options, seriesOptions } from './options.ts';

export const importDsc = defineCommand({
  summary: 'Import a Debian source package',
  description: `Upstream's sources go to the upstream branch and the packaging to the Debian branch, each with its tag. Outside a repository a new one is made, in TARGET or else under the package's name.

The formats are 1.0, 3.0 (native) and 3.0 (quilt). Every file must have the checksums that the .dsc gives.`,
  usage: 'DSC|URL|apt:PACKAGE [TARGET]',
  examples: [
    { description: 'Start a repository from a source package', command: 'gbp import-dsc --pristine-tar foo_1.0-1.dsc' },
    { description: 'Import the version in unstable', command: 'gbp import-dsc apt:hello/sid' },
  ],
  options: { ...options, ...shared('dry-run') },
  run: async (context) => (await import('./run.ts')).importOne(context),
});

export const importDscs = defineCommand({
  summary: "Build a package's history from a series of its uploads",
  description: `They are imported as by import-dsc, the lowest version first, with the settings of [import-dsc] in gbp.conf. Versions that have their tag are skipped, so a run that stopped can be repeated.`,
  usage: 'DSC... | --debsnap PACKAGE',
  section: 'import-dsc',
  examples: [
    { description: 'Turn old uploads into a history', command: 'gbp import-dscs foo_1.0-1.dsc foo_1.1-1.dsc' },
    { description: 'Import all that Debian ever had', command: 'gbp import-dscs --debsnap hello' },
  ],
  options: seriesOptions,
  run: async (context) => (await import('./series.ts')).importSeries(context),
});
