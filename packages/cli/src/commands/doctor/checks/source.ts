import { listSome } from '@gbp-ts/core';
import { ok, problem, warning, type Finding } from '../findings.ts';
import type { Patient } from '../patient.ts';
import type { Trial } from '../trial/trial.ts';

const asAPatch = "Revert them, and make the change as a patch: 'gbp pq import', commit, 'gbp pq export'.";

/** dpkg-source's refusal, in fewer words and with the way out where we know one. */
function explain({ upstreamTag, newerUpstream, isPackagingOnly, context }: Patient, output: string): Finding {
  const errors = [...output.matchAll(/^dpkg-source: error: (.*)/gm)].map(([, text = '']) => text);
  const listed = /the modified files are:\n((?: .*\n)+)/.exec(output)?.[1]?.trimEnd().split('\n');
  const patch = /patch -t .* < (?:\S*?\/)?debian\/patches\/(.*) subprocess/.exec(output)?.[1];
  const message = listed
    ? `These differ from the orig with no patch for it, which dpkg-source refuses: ${listSome(listed.map((line) => line.replace(/^ [^/]*\//, '')))}`
    : patch
      ? `dpkg-source cannot apply debian/patches/${patch}`
      : `dpkg-source refuses the package: ${listSome(errors.length > 0 ? errors : [output.trim()], 3)}`;
  if (newerUpstream) return problem(message, `The sources are those of '${newerUpstream}'. Run 'gbp dch' to say so.`);
  if (isPackagingOnly && !context.options.overlay) return problem(message, "Build it as an overlay; see 'layout'.");
  if (listed)
    return problem(message, `${asAPatch}\nIf you changed none of them, the orig is not what '${upstreamTag}' holds.`);
  if (patch) return problem(message, refreshing);
  if (/unwanted binary|cannot represent|unrepresentable/.test(output)) {
    return problem(
      message,
      'Remove those files or restore them. A new binary file can be listed in debian/source/include-binaries.',
    );
  }
  return problem(message, 'Mend that; dpkg-source(1) has its rules.');
}

export const refreshing = "Refresh it: 'gbp pq import --time-machine=10', 'gbp pq rebase', 'gbp pq export --commit'.";

export function* checkSource(patient: Patient, trial: Trial): Iterable<Finding> {
  const { options } = patient.context;
  if (trial.outcome === 'built' && trial.without.length > 0) {
    yield warning(
      `dpkg-source builds the source package only without these untracked files: ${listSome(trial.without)}`,
      "A build's leftovers go with 'debian/rules clean', which the next build runs. Move any others away.",
    );
  } else if (trial.outcome === 'built') {
    yield ok('dpkg-source builds the source package');
  } else if (trial.outcome === 'refused') {
    const finding = explain(patient, trial.output);
    const hooks = options['export-dir'] ? ['preexport', 'postexport', 'prebuild'] : ['prebuild'];
    const hook = options.hooks ? hooks.find((name) => options[name]) : undefined;
    yield hook
      ? warning(`${finding.message}\nThe ${hook} hook, which was not run, may change that`, finding.remedy)
      : finding;
  } else {
    const reason = trial.outcome === 'not-tried' ? trial.reason : 'its sources could not be put together';
    yield warning(`Not checked: whether dpkg-source builds the package, since ${reason}`);
  }
}
