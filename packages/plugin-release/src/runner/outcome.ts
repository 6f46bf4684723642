const unknownOutcomes = new WeakSet<object>();

/** Marks a failure after which the step may have taken effect, so that it counts as a kill does. */
export function withUnknownOutcome(error: Error): Error {
  unknownOutcomes.add(error);
  return error;
}

export function hasUnknownOutcome(error: unknown): boolean {
  return error instanceof Error && unknownOutcomes.has(error);
}
