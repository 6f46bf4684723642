import { defuseAttributes } from '@gbp-ts/core/gitattributes';
import type { AttributeContext } from './options.ts';

export async function setUpAttributes(context: AttributeContext): Promise<void> {
  const { options, log } = context;
  if (!options['dgit-defuse-attrs'] && !options.all) {
    log.warn('No setting is chosen, so there is nothing to do');
    return;
  }
  const changed = await defuseAttributes(context);
  log.info(changed ? 'Turned off the attributes that change files' : 'The attributes are set up already');
}
