import type { TopEntry } from '@gbp-ts/core/changelog';
import type { Person } from '../events.ts';
import type { DchContext } from '../options.ts';
import { readClock, type Clock } from './clock.ts';
import { parseDebchangeOptions, type DebchangeOptions } from './debchange-options.ts';
import { readDevscripts } from './devscripts.ts';
import { systemVendor, vendorNamed, vendorOfDistribution, type Vendor } from './distributions.ts';
import { controlMaintainer, findSigner } from './identity.ts';

/** What debchange would take from its options, its configuration, the environment and the machine. */
export interface Settings extends Clock {
  readonly debchange: DebchangeOptions;
  readonly vendor: Vendor;
  readonly signer: Person;
}

export async function readSettings(context: DchContext, top: TopEntry | undefined): Promise<Settings> {
  const { options, env } = context;
  const given = parseDebchangeOptions(options['dch-opt']);
  const configured = given['no-conf'] ? {} : await readDevscripts(context);
  const debchange: DebchangeOptions = {
    multimaint: options.multimaint,
    'multimaint-merge': options['multimaint-merge'],
    'force-distribution': options['force-distribution'],
    'release-heuristic': configured.RELEASE_HEURISTIC,
    'allow-lower-version': configured.LOWER_VERSION_PATTERN,
    vendor: configured.VENDOR,
    ...given,
  };
  const implied = debchange.distribution ? vendorOfDistribution(debchange.distribution) : undefined;
  const vendor = debchange.vendor ? vendorNamed(debchange.vendor) : (implied ?? systemVendor(env));
  const signer = debchange.controlmaint
    ? await controlMaintainer(context)
    : ((debchange.maintmaint ? top?.trailer : undefined) ??
      (await findSigner(context, vendor === 'ubuntu', top?.trailer)));
  return { debchange, vendor, signer, ...readClock(env, debchange.date, configured.TZ) };
}
