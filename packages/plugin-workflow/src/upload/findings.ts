import { GbpError, Problems, throwProblems, usageError } from '@gbp-ts/core';
import type { UploadContext } from './options.ts';

/** What is probably a mistake, but may be meant. */
const doubts = [
  'unclean-tree',
  'behind-remote',
  'remote-unreachable',
  'suite-changed',
  'branch-unstitched',
  'dgit-view',
  'upstream-not-ancestor',
  'upstream-differs',
  'orig-differs',
  'content-differs',
  'submodules-in-tag',
];

const codesIn = (force: readonly string[]): string[] => force.flatMap((codes) => codes.split(','));

export function checkForced(force: readonly string[]): void {
  const unknown = codesIn(force).find((code) => !doubts.includes(code));
  if (unknown !== undefined)
    throw usageError('upload', `Cannot force '${unknown}'`, `Give one of ${doubts.join(', ')}.`);
}

/** Collects all that is wrong, so that one run reports it. */
export class Findings {
  private readonly problems: GbpError[] = [];

  constructor(private readonly context: UploadContext) {}

  /** Notes a problem, unless `--force` names it. */
  add(problem: GbpError): void {
    const { code, message, remedy } = problem;
    if (!doubts.includes(code)) this.problems.push(problem);
    else if (codesIn(this.context.options.force).includes(code)) this.context.log.warn(message);
    else this.problems.push(new GbpError(problem.code, message, `${remedy}\nIf it is meant, pass --force=${code}.`));
  }

  /** Runs a check, and notes what it throws. */
  async check(check: () => unknown): Promise<void> {
    await this.catching(check, (problem) => this.add(problem));
  }

  /** Runs a step whose result is needed, so that its failure cannot be forced. */
  need<Result>(step: () => Promise<Result>): Promise<Result | undefined> {
    return this.catching(step, (problem) => this.problems.push(problem));
  }

  has(code: string): boolean {
    return this.problems.some((problem) => problem.code === code);
  }

  /** Throws what was noted. */
  settle(): void {
    throwProblems(this.problems);
  }

  private async catching<Result>(
    work: () => Result,
    note: (problem: GbpError) => unknown,
  ): Promise<Awaited<Result> | undefined> {
    try {
      return await work();
    } catch (error) {
      this.context.signal.throwIfAborted();
      if (!(error instanceof GbpError)) throw error;
      (error instanceof Problems ? error.problems : [error]).forEach(note);
      return undefined;
    }
  }
}
