import { labelOf } from '../ivy/names.ts';
import { Markup, markup, type Content } from './markup.ts';
import { sections, type Section } from './sections.ts';
import { style } from './style.ts';
import type { Report } from './types.ts';
import { readableTime } from './wording.ts';

function facts({ record: { source, debian }, release }: Report): Content {
  const rows = {
    Package: debian && `${debian.source} ${debian.version}`,
    Built: `${readableTime(release.time)} by ${release.builder} on ${release.host}`,
    Sources: source.location,
    Branch: source.branch,
    Tag: release.tag,
    Commit: source.commit,
    'Build scripts': source.scripts,
    'Update of': release.updates,
  };
  return Object.entries(rows).map(([term, value]) => (value ? markup`<dt>${term}</dt><dd>${value}</dd>\n` : ''));
}

function tile({ title, headline, hasFailed }: Section): Content {
  if (!headline) return '';
  return markup`<a href="#${title}" class="${hasFailed ? 'failed' : 'fine'}"><b>${headline[0]}</b> ${headline[1]}</a>\n`;
}

/** One page that needs no other file and runs no script. */
export function renderReport(report: Report): string {
  const { record, release } = report;
  const title = `${record.name}: ${release.name} ${release.number}`;
  const parts = sections.map((section) => section(report));
  return markup`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${new Markup(style)}</style>
<h1>${title}</h1>
<div class="faint"><code>${labelOf(record)}</code></div>
<nav>${parts.map(tile)}</nav>
<dl>${facts(report)}</dl>
${parts.map(({ title, body }) => markup`<h2 id="${title}">${title}</h2>\n${body}\n`)}</html>
`.text;
}
