import { warning, type Finding } from './findings.ts';
import type { Patient } from './patient.ts';

/** A fault in the files is certain only if no hook gets at them before the builder. */
export function unlessHookMends({ context: { options } }: Patient, finding: Finding): Finding {
  const hooks = options['export-dir'] ? ['preexport', 'postexport', 'prebuild'] : ['prebuild'];
  const hook = options.hooks ? hooks.find((name) => options[name]) : undefined;
  return hook && finding.level === 'problem'
    ? warning(`${finding.message}\nThe ${hook} hook, which was not run, may change that`, finding.remedy)
    : finding;
}
