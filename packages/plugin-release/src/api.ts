import type { VersionControl } from './vcs/types.ts';

export { loadReleaseConfig, type ReleaseConfig } from './config/load.ts';
export type { Settings } from './config/settings.ts';
export { mailRoute, recipients, type MailRoute } from './mail/route.ts';
export { sendMail, type Mail } from './mail/send.ts';
export { sha256File } from './records/checksum.ts';
export { formatRecord, readRecord, type RecordSections } from './records/record-file.ts';
export { findReleaser, type Releaser } from './records/releaser.ts';
export { arrangeSteps } from './runner/arrange.ts';
export { readProgress } from './runner/progress.ts';
export { checkStep, runSteps, type Pipeline } from './runner/run.ts';
export type * from './runner/types.ts';
export { canTag, openSource } from './vcs/open.ts';
export type * from './vcs/types.ts';

declare module '@gbp-ts/core' {
  interface Contributions {
    'release:version-control': VersionControl;
  }
}
