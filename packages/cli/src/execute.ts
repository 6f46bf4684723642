import { GbpError } from '@gbp-ts/core';
import {
  configMistakes,
  loadConfig,
  locateRepository,
  openSession,
  type RegisteredCommand,
  type Registry,
  type Session,
} from '@gbp-ts/core/host';
import type { Arguments } from './arguments/read.ts';
import { report } from './report.ts';

/** The first signal lets the command unwind and undo. A second ends it at once, and the next run recovers. */
function handleSignals(session: Session): void {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.once(signal, () => {
      session.interrupt(signal);
    });
  }
}

export async function execute(registry: Registry, command: RegisteredCommand, parsed: Arguments): Promise<number> {
  const [cwd, env] = [process.cwd(), process.env];
  const location =
    command.command.usesRepository === false
      ? new GbpError('no-repository-used', `'gbp ${command.name}' works outside repositories`, 'Enter one first.')
      : await locateRepository(cwd, env);
  const config = loadConfig(cwd, env, location instanceof GbpError ? undefined : location);
  const flags =
    parsed.flags.length > 0
      ? (await import('./arguments/bind.ts')).bindFlags(command, parsed.flags)
      : new Map<string, string[]>();

  const session = await openSession({ registry, command, flags, args: parsed.args, cwd, env, location, config });
  const { context } = session;
  handleSignals(session);
  try {
    for (const mistake of configMistakes(config, [command.section], registry.vocabulary(), env))
      context.log.warn(mistake);
    const exitCode = await command.command.run(context);
    return typeof exitCode === 'number' ? exitCode : 0;
  } catch (error) {
    return report(context.signal.aborted ? context.signal.reason : error, context.log);
  } finally {
    session.close();
  }
}
