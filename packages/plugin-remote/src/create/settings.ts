import { describePlace, GbpError, isSafeMode, parseBoolean, type Config } from '@gbp-ts/core';
import { createOptions, type CreateContext } from '../options.ts';

const prefix = 'remote-config ';

export function remoteConfigNames({ files }: Config): string[] {
  const sections = new Set(files.flatMap((file) => [...file.sections.keys()]));
  return [...sections].filter((name) => name.startsWith(prefix)).map((name) => name.slice(prefix.length));
}

/** The options, with those of the chosen `[remote-config NAME]` above all but the command line. */
export function withRemoteConfig(context: CreateContext): CreateContext['options'] {
  const { config, options, env, log } = context;
  const name = options['remote-config'];
  if (!name) return options;
  if (!remoteConfigNames(config).includes(name)) {
    throw new GbpError(
      'unknown-remote-config',
      `gbp.conf has no section [${prefix}${name}]`,
      "Run 'gbp create-remote-repo list' to see the names.",
      { exitCode: 3 },
    );
  }
  const values: Record<string, string | boolean> = {};
  for (const { sections, tracked } of config.files) {
    for (const [key, option] of Object.entries(createOptions)) {
      const entry = sections.get(prefix + name)?.entries.get(key);
      if (!entry || context.origin(key) === 'command-line') continue;
      const value = option.type === 'boolean' ? parseBoolean(entry.value) : entry.value;
      if (value === undefined) {
        const message = `${describePlace(entry)}: '${key}' cannot be '${entry.value}'`;
        throw new GbpError('bad-setting', message, 'Give True or False.', { exitCode: 3 });
      }
      if (tracked && 'executes' in option && isSafeMode(env))
        log.warn(`${describePlace(entry)}: ignoring '${key}': GBP_SAFE is set`);
      else values[key] = value;
    }
  }
  return { ...options, ...values };
}
