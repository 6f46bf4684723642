/** A small named part of a pipeline. A killed run starts it again, so it must be safe to repeat. */
export interface Step<Job> {
  readonly name: string;
  /** What its line of output calls it, in place of a long name. */
  readonly label?: string;
  /** What it will do, to follow "Would": `tag 1a2b3c4 as v1.0`. With nothing, the step is skipped. */
  describe(job: Job): string | undefined;
  /** Throws a `GbpError` if the step could not succeed. The step `check` calls it before anything changes. */
  check?(job: Job): unknown;
  /** It is not called in a dry run. */
  run(job: Job, attempt: Attempt<Job>): unknown;
  /** It changes nothing, so it also runs in a dry run, and again on each resumption. */
  readonly readOnly?: true;
  /** It cannot tell whether a killed attempt took effect, and twice is worse than never, as for a mail. */
  readonly atMostOnce?: true;
  /** For such a step: how the user can do it by hand, if a killed attempt turns out to have had no effect. */
  byHand?(job: Job): Promise<string> | string;
}

export interface Attempt<Job> {
  /** Whether an earlier run began this step. */
  readonly isRetry: boolean;
  /** The steps that are still to do. */
  readonly remaining: readonly Step<Job>[];
}

/** A plugin's step, with its place: before or after the step of that name. */
export type PlacedStep<Job> = Step<Job> &
  ({ readonly before: string; readonly after?: never } | { readonly after: string; readonly before?: never });

/** How far a pipeline got. */
export interface Progress<State> {
  /** All that later steps need from earlier ones, as plain data. It is saved around each step. */
  readonly state: State;
  readonly done: string[];
  /** The step that began and did not finish. */
  current?: { readonly name: string; readonly failed: boolean } | undefined;
  /** Such steps that wait while one runs that has since been put before them, with whether they failed. */
  waiting?: Record<string, boolean>;
}
