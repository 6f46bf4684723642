/** A revision has appeared in the repository. */
export interface PublishEvent {
  readonly organisation: string;
  readonly module: string;
  readonly revision: string;
  readonly status: 'release' | 'integration';
  /** Its folder in the repository. */
  readonly directory: string;
}

/** An environment on this host has switched to a revision, by an install or a rollback. */
export interface InstallEvent {
  readonly organisation: string;
  readonly module: string;
  readonly revision: string;
  readonly environment: string;
  readonly action: 'install' | 'rollback';
  /** The link `current`. */
  readonly directory: string;
}

declare module '@gbp-ts/core' {
  interface HookEvents {
    'module:postpublish': PublishEvent;
    'module:postinstall': InstallEvent;
  }
}
