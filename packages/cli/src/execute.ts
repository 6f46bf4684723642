import { blaming, configMistakes, openSession, type RegisteredCommand, type Session } from '@gbp-ts/core/host';
import type { Arguments } from './arguments/bind.ts';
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
  const { flags } = parsed;
  const session = await openSession({
    ...site,
    registry,
    command,
    flags,
    args: parsed.args,
    loadPlugins: host.registryFor.bind(host),
  });
  const { context } = session;
  const run = (): Promise<number> => session.run();
  const isConfigured = host.reports.some(({ plugin, setting }) => setting && plugin === command.plugin);
  handleSignals(session);
  try {
    if (command.plugin !== host.own) {
      for (const mistake of configMistakes(site.config, [command.section], registry.vocabulary(), site.env)) {
        context.log.warn(mistake);
      }
    }
    return await (isConfigured ? blaming(command.plugin.name, `gbp ${command.name}`, run) : run());
  } catch (error) {
    return report(context.signal.aborted ? context.signal.reason : error, context.log);
  } finally {
    session.close();
  }
}
