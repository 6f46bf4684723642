import type { TopEntry } from '@gbp-ts/core/changelog';
import type { DchContext } from '../options.ts';
import { readClock, type Clock } from './clock.ts';
import { parseDebchangeOptions, type DebchangeOptions } from './debchange-options.ts';
import { readDevscripts } from './devscripts.ts';
import { systemVendor, vendorNamed, vendorOfDistribution, type Vendor } from './distributions.ts';
import { controlMaintainer, findPeople, isOutsider, type People } from './identity.ts';

/** What debchange would take from its options, its configuration, the environment and the machine. */
export interface Settings extends Clock, People {
  readonly debchange: DebchangeOptions;
  readonly vendor: Vendor;
  /** Whether `--auto-nmu` makes a new entry a non-maintainer upload. */
  readonly automaticNmu: boolean;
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
  const lastSigner = debchange.maintmaint ? top?.trailer : undefined;
  const fixed = debchange.controlmaint ? await controlMaintainer(context) : lastSigner;
  const people = fixed ? { user: fixed, signer: fixed } : await findPeople(context, vendor === 'ubuntu', top?.trailer);
  const mayBeNmu = debchange['auto-nmu'] === true && vendor !== 'ubuntu';
  const automaticNmu = mayBeNmu && (await isOutsider(context, people.signer, top?.trailer));
  return { debchange, vendor, automaticNmu, ...people, ...readClock(context, debchange.date, configured.TZ) };
}
