import { usageError } from '@gbp-ts/core';
import { optionalModule, requiredModule, requireReleaseName } from '../arguments.ts';
import { describeEviction } from '../ivy/resolve.ts';
import type { ContextWith, graphOptions } from '../options.ts';
import { makePlan, type Plan } from '../plan/plan.ts';
import { openSite, type Site } from '../site.ts';
import { plannedGraph, publishedGraph, type Graph, type GraphNode } from './nodes.ts';

type GraphContext = ContextWith<typeof graphOptions>;

function captionOf({ revision = 'not released', change }: GraphNode): string {
  return change ? `${revision}; to be built: ${change}` : revision;
}

/** A list, since a tree would repeat shared modules and grow with the square of a chain's length. */
function asText(nodes: readonly GraphNode[]): string[] {
  return nodes.flatMap((node) => [`${node.id} (${captionOf(node)})`, ...node.needs.map((need) => `  -> ${need}`)]);
}

function asDot(nodes: readonly GraphNode[]): string[] {
  const statements = nodes.flatMap(({ id, revision = 'not released', change, needs }) => [
    `${JSON.stringify(id)} [label=${JSON.stringify(`${id}\n${revision}`)}${change ? ', style=bold' : ''}]`,
    ...needs.map((need) => `${JSON.stringify(id)} -> ${JSON.stringify(need)}`),
  ]);
  return ['digraph modules {', '  node [shape=box]', ...statements.map((statement) => `  ${statement}`), '}'];
}

function planOf(context: GraphContext, site: Site): Promise<Plan> {
  const request = { status: 'release', branch: context.options.branch, recursive: true } as const;
  return makePlan(site, optionalModule(context), request);
}

async function graphOf(context: GraphContext): Promise<Graph> {
  const { version } = context.options;
  const site = openSite(context);
  const { store } = site;
  if (!version) return plannedGraph(store, await planOf(context, site));
  return publishedGraph(store, store.revisionNamed(store.moduleNamed(requiredModule(context)), version));
}

async function printPipeline(context: GraphContext): Promise<void> {
  const { name, branch, conf } = context.options;
  const settings = {
    root: optionalModule(context),
    name: name === undefined ? name : requireReleaseName(context, name),
    branch,
    conf,
  };
  const site = openSite(context);
  const plan = await planOf(context, site);
  // A conflict is better named here than by the last job.
  await plannedGraph(site.store, plan);
  context.log.print((await import('./gitlab.ts')).gitlabPipeline(plan.modules, settings).trimEnd());
}

export async function run(context: GraphContext): Promise<void> {
  const { format, json, version, branch, name } = context.options;
  if (json && !['text', 'json'].includes(format))
    throw usageError(context.command, `--json and --format ${format} exclude each other`);
  if (version && (branch || format === 'gitlab-ci')) {
    throw usageError(
      context.command,
      '--version shows what is published, so it takes no --branch and writes no pipeline',
    );
  }
  if (format === 'gitlab-ci') return printPipeline(context);
  if (name) throw usageError(context.command, '--name is for --format gitlab-ci');
  const graph = await graphOf(context);
  if (json || format === 'json') {
    context.log.printJson(graph, { nulls: true });
    return;
  }
  context.log.print((format === 'dot' ? asDot : asText)(graph.modules).join('\n'));
  for (const eviction of graph.evictions) {
    if (format === 'text') context.log.print(describeEviction(eviction));
  }
}
