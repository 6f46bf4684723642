import { relative } from 'node:path';
import { GbpError, isSafeMode, listSome, type Context, type Plugin } from '@gbp-ts/core';
import { contentOf, type PluginContent } from '../../plugins/content.ts';
import { importPlugin, prepareImports } from '../../plugins/import.ts';
import { locatePlugin, requestsIn, type PluginSource } from '../../plugins/locate.ts';
import { pluginSettings } from '../../plugins/settings.ts';
import { formatRecord, recordPath } from '../../plugins/trust.ts';
import { warnOf } from '../../report.ts';
import { siteOf } from '../../site.ts';

type Candidate = PluginSource & PluginContent;

function findCandidates(context: Context): Candidate[] {
  const { args, config } = context;
  const named = requestsIn(pluginSettings(config).filter(({ tracked }) => tracked));
  const requests = new Map(named.map((request) => [request.specifier, request]));
  return (args.length > 0 ? args : [...requests.keys()]).map((specifier) => {
    const request = requests.get(specifier) ?? requests.get(`./${specifier}`);
    if (!request) {
      const known = listSome([...requests.keys()]) || 'none';
      throw new GbpError('plugin-not-named', `The repository names no plugin '${specifier}'`, `It names ${known}.`);
    }
    const source = locatePlugin(request, siteOf(context));
    return { ...source, ...contentOf(source) };
  });
}

/** A plugin that is broken stays trusted, so that the commands that it stops can say why. */
async function readDeclarations(context: Context, candidate: Candidate): Promise<Plugin | undefined> {
  if (isSafeMode(context.env)) return undefined;
  try {
    return await context.effects.perform(`load ${candidate.specifier}`, () => importPlugin(candidate));
  } catch (error) {
    if (!(error instanceof GbpError)) throw error;
    warnOf([error], context.log);
    return undefined;
  }
}

export async function run(context: Context<{ readonly revoke: boolean }>): Promise<void> {
  const { effects, env, log, repository } = context;
  const candidates = findCandidates(context);
  if (candidates.length === 0) log.info('This repository names no plugins');
  prepareImports(repository.root, new Set(candidates.flatMap(({ files }) => files)));

  for (const candidate of candidates) {
    const { specifier, digest, files } = candidate;
    const path = recordPath(digest, env);
    if (context.options.revoke) {
      await effects.remove(path);
      if (!effects.dryRun) log.info(`'${specifier}' is no longer trusted`);
      continue;
    }
    const shown = files.map((file) => relative(context.cwd, file));
    log.info(`'${specifier}' has the digest ${digest}, and consists of ${listSome(shown, 20)}`);
    await effects.perform(`trust '${specifier}'`, async () => {
      const declarations = await readDeclarations(context, candidate);
      await effects.writeFile(path, formatRecord({ specifier, repository: repository.root, declarations }));
      log.info(`'${specifier}' is trusted`);
    });
  }
}
