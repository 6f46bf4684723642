import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { readStoredSignature } from '@gbp-ts/core/pristine-tar';
import { flag, shown } from '../wording.ts';
import { storedTwin } from './inspect.ts';
import { link } from './places.ts';
import type { OrigContext, OrigStep } from './types.ts';

/** A signature changes the `.dsc`, so `auto` does as gbp: it takes one only along with a tarball from the local branch. */
async function isWanted(context: OrigContext, { path, from, stored }: OrigStep): Promise<boolean> {
  const wish = context.options['upstream-signatures'];
  if (from.kind !== 'pristine-tar') return wish === 'on' && !existsSync(`${path}.asc`);
  if (wish !== 'auto') return wish === 'on';
  if (!stored?.hasSignature) return false;
  if (await context.repository.resolve('refs/heads/pristine-tar')) return true;
  const option = `${flag(context, 'upstream-signatures')}=on`;
  context.log.info(`The remote pristine-tar branch has a signature. To use it, track that branch or pass ${option}`);
  return false;
}

export async function provideSignature(context: OrigContext, step: OrigStep): Promise<void> {
  if (!(await isWanted(context, step))) return;
  const { repository, effects, log } = context;
  const { path, from } = step;
  const signature = `${path}.asc`;
  if (from.kind === 'file' && existsSync(`${from.path}.asc`)) return link(context, `${from.path}.asc`, signature);
  const twin = storedTwin(step);
  const content = twin && (await readStoredSignature(repository, twin));
  if (content) await effects.perform(`write ${shown(context, signature)}`, () => effects.writeFile(signature, content));
  else log.warn(`There is no upstream signature for ${basename(path)}`);
}
