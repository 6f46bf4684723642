import type { Upstream } from '../checks/upstream.ts';
import type { UploadContext } from '../options.ts';
import type { Release } from '../release.ts';
import { readSeries } from '../../sources/patches.ts';

/** In these modes the service makes patches of the changes that have none. */
export const makesPatches = (mode: string | undefined): boolean => /^(linear|auto|smash|single)$/.test(mode ?? '');

/** A tag's text, with its signature. Empty for a tag that is missing or has none. */
export async function textOfTag({ repository }: UploadContext, tag: string | undefined): Promise<string> {
  const object = tag ? await repository.readObject(`refs/tags/${tag}`) : undefined;
  return object?.type === 'tag' ? object.content.subarray(object.content.indexOf('\n\n') + 2).toString() : '';
}

/** Whether the service acts on a tag with this text. */
export const isRequest = (text: string): boolean => /^\[dgit (.* )?please-upload[ \]]/m.test(text);

export async function lastQuiltMode(context: UploadContext, { lastTag }: Release): Promise<string | undefined> {
  return /^\[dgit (?:.* )?--quilt=([a-z+]+)(?: .*)?\]$/m.exec(await textOfTag(context, lastTag))?.[1];
}

/** What git holds decides. Where that suits several modes, the last upload's stays. */
export async function quiltModeOf(release: Release, { layout }: Upstream, last: string | undefined): Promise<string> {
  if (layout === 'bare') return 'baredebian';
  if (layout === 'merged') return last && makesPatches(last) ? last : 'smash';
  const forApplied = last && (makesPatches(last) || last === 'dpm' || last === 'nofix') ? last : undefined;
  const isDpm = release.files.has('debian/.git-dpm');
  if (layout === 'applied') return forApplied ?? (isDpm ? 'dpm' : 'nofix');
  const suitsBoth = (await readSeries(release.read)).length === 0;
  if (suitsBoth && (forApplied || isDpm)) return forApplied ?? 'dpm';
  return last === 'unapplied' ? last : 'gbp';
}

/** As tag2upload(5) defines it. */
export async function composeMessage(
  context: UploadContext,
  release: Release,
  quilt: string | undefined,
): Promise<string> {
  const { top, upstreamTag } = release;
  const upstream = upstreamTag && (await context.repository.resolveCommit(`refs/tags/${upstreamTag}`));
  const lines = [
    [`distro=${context.options.distro}`, 'split', quilt && `--quilt=${quilt}`],
    [
      'please-upload',
      `source=${top.source}`,
      `version=${top.version}`,
      upstream && `upstream-tag=${upstreamTag} upstream=${upstream}`,
    ],
  ];
  const metadata = lines.map((items) => `[dgit ${items.filter(Boolean).join(' ')}]`);
  return [`${top.source} release ${top.version} for ${top.distribution}`, '', ...metadata].join('\n');
}
