/** What a revision's folder holds besides the artifacts and their `.sha1` files. */
export const ownFiles = {
  descriptor: 'ivy.xml',
  /** The `ivy.xml` of the sources, so that planning need not export a module that has not changed. */
  sourceDescriptor: 'source-ivy.xml',
  /** Likewise for a Debian package. */
  sourceControl: 'source-control',
  record: 'module-record.ini',
  report: 'release-report.html',
  installs: 'installs',
} as const;

/** Debian packages are published under this organisation. */
export const debianOrganisation = 'debian';

/** In the repository's root, for locks and unfinished runs. */
export const stateFolder = '.gbp';
