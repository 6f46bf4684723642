import { blaming, configMistakes, openSession, type RegisteredCommand, type Session } from '@gbp-ts/core/host';
import type { Arguments } from './arguments/read.ts';
import type { Host } from './plugins/host.ts';
import { report } from './report.ts';
import { relayedSignals } from './signals.ts';
import type { Site } from './site.ts';

/** The first signal lets the command unwind and undo. A second ends it at once, and the next run recovers. */
function handleSignals(session: Session): void {
  for (const signal of relayedSignals) {
    process.once(signal, () => {
      session.interrupt(signal);
    });
  }
}

export async function execute(host: Host, site: Site, command: RegisteredCommand, parsed: Arguments): Promise<number> {
  const { registry } = host;
  const flags =
    parsed.flags.length > 0
      ? (await import('./arguments/bind.ts')).bindFlags(command, parsed.flags)
      : new Map<string, string[]>();
  const session = await openSession({ ...site, registry, command, flags, args: parsed.args });
  const { context } = session;
  const run = (): unknown => command.command.run(context);
  const isConfigured = host.reports.some(({ plugin, setting }) => setting && plugin === command.plugin);
  handleSignals(session);
  try {
    if (command.plugin !== host.own) {
      for (const mistake of configMistakes(site.config, [command.section], registry.vocabulary(), site.env)) {
        context.log.warn(mistake);
      }
    }
    const exitCode = await (isConfigured ? blaming(command.plugin.name, `gbp ${command.name}`, run) : run());
    return typeof exitCode === 'number' ? exitCode : 0;
  } catch (error) {
    return report(context.signal.aborted ? context.signal.reason : error, context.log);
  } finally {
    session.close();
  }
}
