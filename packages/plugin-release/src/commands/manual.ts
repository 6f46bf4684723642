import { findProgram, type Context } from '@gbp-ts/core';

/** Shows the manual page. Without `man`, the help has the same text. */
export async function showManual(context: Context<unknown>): Promise<void> {
  const { env, log, run } = context;
  const self = process.argv[1] ?? context.program;
  if (!findProgram('man', env)) {
    log.print((await run(process.execPath, [self, 'release', 'create', '--help'])).stdout);
    return;
  }
  const page: Buffer[] = [];
  await context.runCommand('man', { args: ['release'], log: { print: (text) => void page.push(Buffer.from(text)) } });
  await run('man', ['-l', '-'], { input: Buffer.concat(page), live: true });
}
