/**
 * Waits for a plugin's work. It also fails where Node would end the process with a stack trace or with no word at all:
 * when a callback throws, or when nothing is left that could finish the work.
 */
export async function settle<Result>(work: () => Result): Promise<Awaited<Result>> {
  let fail: (error: unknown) => void = () => undefined;
  const failure = new Promise<never>((_resolve, reject) => (fail = reject));
  const stall = (): void => fail(new Error('it waits for something that never happens'));
  process.on('uncaughtException', fail).on('beforeExit', stall);
  try {
    return await Promise.race([work(), failure]);
  } finally {
    process.off('uncaughtException', fail).off('beforeExit', stall);
  }
}
