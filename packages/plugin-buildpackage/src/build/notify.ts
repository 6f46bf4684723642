import { findProgram, GbpError, missingProgram } from '@gbp-ts/core';
import type { BuildContext } from '../options/build.ts';
import type { SourcePackage } from '../source.ts';

const program = 'notify-send';
const patience = 5000;

export async function notify(
  { options, env, effects, log }: BuildContext,
  { name, version }: SourcePackage,
  outcome: 'succeeded' | 'failed',
): Promise<void> {
  const onDesktop = env.DBUS_SESSION_BUS_ADDRESS || env.DISPLAY || env.WAYLAND_DISPLAY;
  if (options.notify === 'off' || (options.notify === 'auto' && !(onDesktop && findProgram(program, env)))) return;
  if (!findProgram(program, env)) {
    const { message, remedy } = missingProgram(program);
    log.warn(`No notification: ${message}. ${remedy}`);
    return;
  }
  const args = ['--app-name=gbp', '--hint=int:transient:1', '--', `Build ${outcome}`, `${name} ${version}`];
  try {
    await effects.run(program, args, { timeout: patience });
  } catch (error) {
    if (!(error instanceof GbpError)) throw error;
    if (options.notify === 'auto') return;
    throw new GbpError(
      'notification-failed',
      `The build ${outcome}, but the notification was not sent: ${error.message}`,
      'Pass --git-notify=auto where there may be no desktop.',
    );
  }
}
