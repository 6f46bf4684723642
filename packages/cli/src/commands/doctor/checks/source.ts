import { listSome, quoteShell } from '@gbp-ts/core';
import { ok, problem, warning, type Finding } from '../findings.ts';
import { unlessHookMends } from '../hooks.ts';
import type { Patient } from '../patient.ts';
import { rehearse } from '../rehearsal.ts';
import type { Refusal } from '../trial/refusal.ts';
import type { Trial } from '../trial/trial.ts';

const asAPatch = "Revert them, and make the change as a patch: 'gbp pq import', commit, 'gbp pq export'.";

export const refreshing = "Refresh it: 'gbp pq import --time-machine=10', 'gbp pq rebase', 'gbp pq export --commit'.";

/** The patch queue can carry a patch forward only from a commit at which it applies. */
async function explainFailedPatch({ context }: Patient, patch: string): Promise<Finding> {
  const message = `dpkg-source cannot apply debian/patches/${patch}`;
  const said = await rehearse(context, ['pq', 'import'], { force: true, 'ignore-new': true, 'time-machine': 10 });
  if (!said.some(({ code }) => code === 'patch-does-not-apply')) return problem(message, refreshing);
  const quilt = `export QUILT_PATCHES=debian/patches; quilt push ${quoteShell(patch)} && quilt --quiltrc=- refresh -p ab; quilt pop -a && rm -r .pc`;
  return problem(
    message,
    `It fits none of the last commits either. Mend it, or take it out of debian/patches/series.
If only the lines around its changes differ, quilt can refresh it: (${quilt})`,
  );
}

/** dpkg-source's refusal, in fewer words and with the way out where we know one. */
async function explain(patient: Patient, refusal: Refusal): Promise<Finding> {
  switch (refusal.kind) {
    case 'differences':
      return problem(
        `These differ from the orig with no patch for it, which dpkg-source refuses: ${listSome(refusal.files)}`,
        `${asAPatch}\nIf you changed none of them, the orig is not what '${patient.upstreamTag}' holds.`,
      );
    case 'failed-patch':
      return explainFailedPatch(patient, refusal.patch);
    case 'missing-patch':
      return problem(
        `The series names debian/patches/${refusal.patch}, and there is no such file`,
        'Add the file, or take its line out of the series.',
      );
    case 'unrepresentable': {
      if (refusal.files.some((file) => file.startsWith('.git/'))) {
        return problem('dpkg-source takes .git for a part of the package', "Give the builder plain '-i -I'.");
      }
      const listing =
        patient.format.type === 'quilt'
          ? 'A new binary file can be listed in debian/source/include-binaries.'
          : "Format '3.0 (quilt)' can hold binary files.";
      return problem(
        `dpkg-source cannot record these binary files or links: ${listSome(refusal.files)}`,
        `Remove or restore them. ${listing}`,
      );
    }
    case 'other':
      return problem(
        `dpkg-source refuses the package: ${listSome(refusal.errors, 3)}`,
        'Mend that; dpkg-source(1) has its rules.',
      );
  }
}

/** Sources that are not those of the orig are the cause, whatever dpkg-source stumbled over. */
function remedyForSources({ newerUpstream, isPackagingOnly, context }: Patient): string | undefined {
  if (newerUpstream) return `The sources are those of '${newerUpstream}'. Run 'gbp dch' to say so.`;
  return isPackagingOnly && !context.options.overlay ? "Build it as an overlay; see 'layout'." : undefined;
}

export async function* explainTrial(patient: Patient, trial: Trial): AsyncIterable<Finding> {
  if (trial.outcome === 'built' && trial.without.length > 0) {
    yield warning(
      `dpkg-source builds the source package only without these untracked files: ${listSome(trial.without)}`,
      "A build's leftovers go with 'debian/rules clean', which the next build runs. Move any others away.",
    );
  } else if (trial.outcome === 'built') {
    yield ok('dpkg-source builds the source package');
  } else if (trial.outcome === 'refused') {
    const explained = await explain(patient, trial.refusal);
    yield unlessHookMends(patient, { ...explained, remedy: remedyForSources(patient) ?? explained.remedy });
  } else {
    const reason = trial.outcome === 'not-tried' ? trial.reason : 'its sources could not be put together';
    yield warning(`Not checked: whether dpkg-source builds the package, since ${reason}`);
  }
}

/** The refusal of a package with a series is the topic of its patches. */
export function checkSource(patient: Patient, trial: Trial): AsyncIterable<Finding> | Finding[] {
  return trial.outcome === 'refused' && patient.format.type === 'quilt' ? [] : explainTrial(patient, trial);
}
