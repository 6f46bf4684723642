import { join } from 'node:path';
import type { Context } from '@gbp-ts/core';
import type { Recipe } from '../build/recipe.ts';
import type { Settings } from '../config/settings.ts';
import type { Artifact, Release } from '../contributions.ts';
import { namesVersion, parseReleasedFile } from '../formats/tarball-names.ts';
import type { Choices } from '../project/choices.ts';
import { copyFolder, projectFolder, type ProjectFolder } from '../project/places.ts';
import type { Project } from '../project/project.ts';
import { canTag, openSource } from '../vcs/open.ts';
import type { Revision, Source } from '../vcs/types.ts';
import { isPrerelease } from '../version/forms.ts';

/** What was decided when a release began. A resumption keeps to it. */
export interface Plan {
  readonly mode: Release['mode'];
  readonly version: string;
  /** Set by `--arch`. */
  readonly platform?: string | undefined;
  readonly isSnapshot?: boolean;
  readonly source?: string | undefined;
  readonly revision?: Revision | undefined;
  readonly tag?: { readonly name: string; readonly action: 'make' | 'move' | 'keep' } | undefined;
  /** The files that `publish` found. */
  readonly prepared?: readonly (Artifact & { readonly sha256: string })[];
  /** Whether it takes the place of a release of the same version. */
  readonly overrides?: boolean;
  /** Whether this version was published before, so that nobody is told again. */
  readonly isRepeat?: boolean;
  /** Whether a higher version is published already. */
  readonly isOutdated?: boolean;
  /** Whether `--bump` has yet to write this version into the sources. */
  readonly isBumpPending?: boolean;
}

/** What is saved between steps. */
export interface State {
  readonly plan: Plan;
  readonly cwd: string;
  choices: Choices;
  artifacts: Artifact[];
  /** The folder of the current export, within the release's own. Version 0.1.1 had one for all attempts. */
  attempt?: string;
  /** The files that the build made to be published, relative to the tree. */
  built?: string[];
  /** For `dist`: the version that the sources state. */
  declared?: string | undefined;
  /** The release notes. */
  news?: string | undefined;
  isPushed?: boolean;
  /** The SHA-256 sum of each file that a destination holds, by location and name. */
  delivered?: Record<string, Record<string, string>>;
}

/** A release as our own steps see it. */
export class Job implements Release {
  readonly context: Context<unknown>;
  readonly mode: Release['mode'];
  readonly name: string;
  readonly version: string;
  readonly settings: Settings;
  readonly choices: Choices;
  readonly plan: Plan;
  readonly staging: string;
  readonly destinations: readonly string[];
  readonly folder: ProjectFolder | undefined;
  readonly copy: string | undefined;
  /** How the sources are built, once the checks have looked at them. */
  recipe: Recipe | undefined;
  /** Whether this run made the export. */
  isTreeFresh: boolean = false;
  private opened: Promise<Source> | undefined;
  private previewed: Promise<string> | undefined;

  /**
   * @param home The folder of the package's records.
   * @param work A folder that is this release's own until it is finished.
   */
  constructor(
    readonly project: Project,
    readonly state: State,
    readonly home: string,
    readonly work: string,
  ) {
    ({ context: this.context, name: this.name, settings: this.settings, choices: this.choices } = project);
    this.plan = state.plan;
    ({ mode: this.mode, version: this.version } = state.plan);
    this.staging = join(work, 'files');
    this.folder = this.mode === 'create' ? projectFolder(project) : undefined;
    this.copy = copyFolder(project);
    const folders = this.mode === 'dist' ? [this.settings.path('distdir')] : [this.folder?.bundles, this.copy];
    this.destinations = [...new Set(folders.flatMap((folder) => folder ?? []))];
  }

  get tree(): string {
    return join(this.work, this.state.attempt ?? 'tree', this.project.prefix);
  }

  get artifacts(): readonly Artifact[] {
    return this.state.artifacts;
  }

  /** Before the step `bundle`, only `publish` knows its files. */
  get knownArtifacts(): readonly Artifact[] {
    return this.artifacts.length > 0 ? this.artifacts : (this.plan.prepared ?? []);
  }

  /** How the names of the release's files start. A build system goes by the sources' name, not by the folder's. */
  get filePrefix(): string {
    const { prefix } = this.project;
    const names = this.knownArtifacts.map(({ name }) => name).filter((name) => namesVersion(name, this.version));
    const stems = names.flatMap((name) => /^(.+?)-v?\d+[.-]/.exec(name)?.[1] ?? []);
    const fits = (stem: string): boolean => names.some((name) => parseReleasedFile(stem, name));
    // A name with dashes sorts first, and also stands for a wheel's with underscores.
    return [prefix, ...stems.sort()].find(fits) ?? prefix;
  }

  /** The version with its platform, which names the bundle and the record. */
  get label(): string {
    return this.plan.platform ? `${this.version}-${this.plan.platform}` : this.version;
  }

  /** Whether the links, the archive and `.versions` follow this release. */
  get isLatest(): boolean {
    return (this.choices.latest ?? !this.plan.isOutdated) && !this.plan.isSnapshot && !isPrerelease(this.version);
  }

  get revision(): Revision {
    if (!this.plan.revision) throw new TypeError('This release has no sources');
    return this.plan.revision;
  }

  add(artifact: Artifact): void {
    this.state.artifacts = [...this.artifacts.filter(({ name }) => name !== artifact.name), artifact];
  }

  source(): Promise<Source> {
    return (this.opened ??= openSource(this.context, this.settings));
  }

  /** The revision by way of its tag, once that is set: a CVS branch may have moved on. */
  async taggedRevision(): Promise<Revision> {
    const source = await this.source();
    const tagged = this.plan.tag && canTag(source) ? await source.findTag(this.plan.tag.name) : undefined;
    return tagged?.id === this.revision.id ? tagged : this.revision;
  }

  /** A temporary export, which tells the checks how the package is built and then serves the test build. */
  preview(): Promise<string> {
    return (this.previewed ??= this.exportTemporarily());
  }

  private async exportTemporarily(): Promise<string> {
    // Other hosts see only the release folder.
    const near = this.settings.get('rhost') || this.choices.keeptest ? this.home : undefined;
    const directory = join(this.context.effects.temporaryDirectory(near), this.project.prefix);
    await (await this.source()).export(this.revision, directory);
    return directory;
  }
}
