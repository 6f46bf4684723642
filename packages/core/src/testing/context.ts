import { loadConfig } from '../config/config.ts';
import { GbpError } from '../errors.ts';
import { Registry } from '../host/registry.ts';
import { openSession } from '../host/session.ts';
import { formatJson, type Logger } from '../log/logger.ts';
import { shared } from '../options/shared.ts';
import type { Context, Plugin } from '../plugin/types.ts';
import { locateRepository } from '../repository/locate.ts';
import type { Sandbox } from './sandbox.ts';

export interface TestContextOptions {
  readonly dryRun?: boolean;
  readonly plugins?: readonly Plugin[];
}

interface TestContext {
  readonly context: Context;
  /** All that was logged or printed. */
  readonly messages: readonly string[];
  readonly close: () => void;
}

/** A real context in the sandbox's directory, to call a listener or a library function in the test's own process. */
export async function openTestContext(box: Sandbox, options: TestContextOptions = {}): Promise<TestContext> {
  const { cwd, env } = box;
  const registry = new Registry();
  for (const plugin of options.plugins ?? []) registry.add(plugin);
  const command = { summary: 'Test', options: shared('dry-run'), run: (): void => undefined };
  const plugin: Plugin = { name: 'test', apiVersion: 1, commands: { test: command } };
  const messages: string[] = [];
  const keep = (message: string | Buffer): void => void messages.push(String(message));
  const printJson: Logger['printJson'] = (value, style) => keep(formatJson(value, style));
  const drop = (): void => undefined;
  const location = await locateRepository(cwd, env);
  const session = await openSession({
    registry,
    command: { name: 'test', section: 'test', plugin, command, options: command.options },
    flags: new Map([['dry-run', [String(options.dryRun ?? false)]]]),
    args: [],
    cwd,
    env,
    location,
    config: loadConfig(cwd, env, location instanceof GbpError ? undefined : location),
    log: { debug: drop, progress: drop, info: keep, warn: keep, error: keep, print: keep, printJson },
  });
  return { context: session.context, messages, close: session.close.bind(session) };
}
