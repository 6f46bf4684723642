import { join } from 'node:path';
import type { Context } from '@gbp-ts/core';
import type { Host } from '../../plugins/host.ts';
import { warnOf } from '../../report.ts';
import { unknownCommand } from '../../arguments/route.ts';
import { siteOf } from '../../site.ts';
import { version } from '../../version.ts';
import { optionReference } from './markdown.ts';
import { manualPages } from './pages.ts';
import { renderPage } from './roff.ts';

type Options = Readonly<{ 'output-dir': string | undefined; markdown: boolean }>;

export async function run(context: Context<Options>, caller: Host): Promise<void> {
  const { args, options, log, effects } = context;
  const host = await caller.withConfigured(siteOf(context), { runTrusted: false });
  warnOf(host.problems, log);
  const { registry } = host;
  const pages = manualPages(registry);
  const directory = options['output-dir'];
  if (options.markdown) {
    log.print(optionReference(registry.commands));
  } else if (directory) {
    for (const page of pages) {
      const path = join(directory, `man${page.volume}`, `${page.name}.${page.volume}`);
      await effects.writeFile(path, renderPage(page, version));
    }
  } else {
    const [topic] = args;
    const name = topic === undefined ? 'gbp-ts' : topic === 'gbp.conf' ? 'gbp-ts.conf' : `gbp-ts-${topic}`;
    const page = pages.find((candidate) => candidate.name === name);
    if (!page) throw unknownCommand(registry, String(topic));
    log.print(Buffer.from(renderPage(page, version)));
  }
}
