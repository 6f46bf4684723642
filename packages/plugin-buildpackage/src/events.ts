import type { ShellEvent } from '@gbp-ts/core';

/** What the top of `debian/changelog` says. */
export interface PackageEvent {
  /** The source package's name. */
  readonly source: string;
  readonly version: string;
  readonly distribution: string;
}

export interface BuildEvent extends PackageEvent, ShellEvent {
  /** The source tree. At `preexport` it does not exist yet, and at `postexport` it still has its temporary name. */
  readonly buildDirectory: string;
}

export interface PostbuildEvent extends BuildEvent {
  /** Nothing if the builder wrote none, as in a dry run. */
  readonly changesFile: string | undefined;
  /** The absolute path of each file that the build made. */
  readonly files: readonly string[];
}

export interface TagEvent extends PackageEvent {
  /** The short name. */
  readonly tag: string;
  readonly commit: string;
  /** Nothing when HEAD is detached. */
  readonly branch: string | undefined;
}

export interface PretagEvent extends TagEvent {
  /** Nothing if this run built none, as with `gbp tag`, `--git-tag-only` and a dry run. */
  readonly changesFile: string | undefined;
  readonly files: readonly string[];
}

export interface PosttagEvent extends TagEvent, ShellEvent {}

declare module '@gbp-ts/core' {
  interface HookEvents {
    'buildpackage:preexport': BuildEvent;
    /** A listener may change the exported tree, its changelog too. The orig is made afterwards. */
    'buildpackage:postexport': BuildEvent;
    'buildpackage:prebuild': BuildEvent;
    'buildpackage:postbuild': PostbuildEvent;
    /** A listener refuses the tag by throwing. `gbp tag` emits it too, and `--git-no-hooks` does not silence it. */
    'buildpackage:pretag': PretagEvent;
    /** `gbp tag` emits it too. */
    'buildpackage:posttag': PosttagEvent;
  }
}
