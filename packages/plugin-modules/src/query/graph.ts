import { usageError } from '@gbp-ts/core';
import { optionalModule, requiredModule, requireReleaseName } from '../arguments.ts';
import type { ContextWith, graphOptions } from '../options.ts';
import { makePlan, type Plan } from '../plan/plan.ts';
import { openSite } from '../site.ts';
import { plannedNodes, publishedNodes, type GraphNode } from './nodes.ts';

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

function planOf(context: GraphContext): Promise<Plan> {
  const request = { status: 'release', branch: context.options.branch, recursive: true } as const;
  return makePlan(openSite(context), optionalModule(context), request);
}

async function nodesOf(context: GraphContext): Promise<GraphNode[]> {
  const { version } = context.options;
  if (!version) return plannedNodes(await planOf(context));
  const { store } = openSite(context);
  return publishedNodes(store.revisionNamed(store.moduleNamed(requiredModule(context)), version), store.find);
}

async function printPipeline(context: GraphContext): Promise<void> {
  const { name, branch, conf } = context.options;
  const settings = {
    root: optionalModule(context),
    name: name === undefined ? name : requireReleaseName(context, name),
    branch,
    conf,
  };
  const plan = await planOf(context);
  // A conflict is better named here than by the last job.
  plannedNodes(plan);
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
  const nodes = await nodesOf(context);
  if (json || format === 'json') context.log.printJson({ modules: nodes }, { nulls: true });
  else context.log.print((format === 'dot' ? asDot : asText)(nodes).join('\n'));
}
