import { versionToTag } from '@gbp-ts/core/version';
import { ok, warning, type Finding, type Fix } from '../findings.ts';
import type { Patient } from '../patient.ts';

/** The format is certain if just one of the usual ones names a tag, and that tag is upstream's part of this history. */
async function guessTagFormat({ context, top, version }: Patient): Promise<Fix[]> {
  const { repository } = context;
  const fitting: Fix[] = [];
  for (const value of ['v%(version)s', '%(version)s', `${top.source}-%(version)s`]) {
    const tag = await repository.resolveCommit(`refs/tags/${versionToTag(value, version.upstream)}`);
    if (tag && (await repository.isAncestor(tag, 'HEAD'))) fitting.push({ kind: 'set', key: 'upstream-tag', value });
  }
  const { options } = context;
  const usesDefault = await repository.nearestTag('HEAD', String(options['upstream-tag']).replace('%(version)s', '*'));
  return fitting.length === 1 && context.origin('upstream-tag') === 'default' && !usesDefault ? fitting : [];
}

async function* checkUpstreamTags(patient: Patient): AsyncIterable<Finding> {
  const { context, version, upstreamTag, newerUpstream } = patient;
  if (await context.repository.resolve(`refs/tags/${upstreamTag}`)) {
    yield ok(`Upstream ${version.upstream} is tagged as '${upstreamTag}'`);
  } else {
    const remedy = 'Without it, the orig must come from a file or from pristine-tar.';
    yield { ...warning(`There is no tag '${upstreamTag}'`, remedy), fixes: await guessTagFormat(patient) };
  }
  if (newerUpstream) {
    yield warning(
      `'${newerUpstream}' is merged, but debian/changelog is still at ${version.upstream}`,
      "Run 'gbp dch'.",
    );
  }
}

export async function* checkTags(patient: Patient): AsyncIterable<Finding> {
  const { repository, options } = patient.context;
  const { version, distribution } = patient.top;
  if (!patient.isNative) yield* checkUpstreamTags(patient);
  const tag = versionToTag(String(options['debian-tag']), version);
  const [tagged, head] = await Promise.all([`refs/tags/${tag}`, 'HEAD'].map((name) => repository.resolveCommit(name)));
  if (!tagged) {
    yield ok(
      `${version} is not tagged yet; ${distribution === 'UNRELEASED' ? "'gbp dch --release'" : "'gbp tag'"} is next`,
    );
  } else if (tagged === head) {
    yield ok(`This commit is tagged as '${tag}'`);
  } else {
    yield warning(`${version} is tagged as '${tag}' on another commit`, "Start the next version with 'gbp dch'.");
  }
}
