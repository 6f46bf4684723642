import { isAbsolute, join, normalize } from 'node:path';
import { GbpError } from '@gbp-ts/core';
import type { Settings } from '@gbp-ts/plugin-release/api';
import { fillPattern, tokensOf } from '../chain/pattern.ts';
import type { Site } from '../site.ts';
import { retrieve } from '../store/retrieve.ts';
import type { Resolution } from './merge.ts';
import { labelOf } from './names.ts';

const tokens = 'organisation organization orgPath module revision artifact originalname type ext classifier conf'.split(
  ' ',
);

const leadsOut = (path: string): boolean => isAbsolute(path) || normalize(path).split('/')[0] === '..';

/** The key `retrieve`, which is a pattern as for Ivy's task of that name. */
export function retrievePatternOf(settings: Settings): string | undefined {
  const pattern = settings.get('retrieve');
  if (!pattern) return undefined;
  const used = [...pattern.matchAll(/\[(\w+)\]/g)].map(([, name = '']) => name);
  const unknown = used.find((name) => !tokens.includes(name));
  if (unknown) throw settings.invalid('retrieve', `There is no [${unknown}]. The tokens are ${tokens.join(', ')}.`);
  const namesFiles = ['artifact', 'originalname', 'module'].some((name) => used.includes(name));
  if (namesFiles && !leadsOut(pattern)) return pattern;
  throw settings.invalid('retrieve', "Give a pattern within the module's folder, such as lib/[conf]/[artifact].[ext].");
}

/** Puts the dependencies' files where the build in `tree` looks for them. */
export function retrieveLibraries({ store, context }: Site, resolution: Resolution, tree: string): Promise<void> {
  const { retrievePattern: pattern, configurations } = resolution.root.descriptor;
  if (!pattern) return retrieve(store, resolution.all, join(tree, 'lib'), context.log);
  const modules = pattern.includes('[conf]')
    ? [...configurations.keys()].flatMap((conf) => resolution.inConfiguration(conf).map((each) => ({ ...each, conf })))
    : resolution.all.map((each) => ({ ...each, conf: '' }));
  return retrieve(store, modules, tree, context.log, (artifact, { descriptor, conf }) => {
    const path = fillPattern(pattern, { ...tokensOf(descriptor, artifact, false), conf });
    if (!leadsOut(path)) return path;
    const problem = `A file of ${labelOf(descriptor)} would go to ${path}, outside the module's folder`;
    throw new GbpError('bad-ivy-file', problem, "Rename the configuration or the type, or change 'retrieve'.");
  });
}
