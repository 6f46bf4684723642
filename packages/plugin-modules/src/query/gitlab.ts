import { quoteShell } from '@gbp-ts/core';
import { Document } from 'yaml';
import { noModules } from '../ivy/problems.ts';
import type { PlannedModule } from '../plan/types.ts';

interface PipelineSettings {
  /** The module that was asked for: the site's list hears of it, and its report covers its dependencies. */
  readonly root: string | undefined;
  /** Without it, a variable of the pipeline gives the release's name. */
  readonly name: string | undefined;
  readonly branch: string | undefined;
  readonly conf: string | undefined;
}

type Job = [name: string, definition: object];

/** GitLab's limit for one job. */
const mostNeeds = 50;

const stage = 'release';

/** A pipeline starts on request, on a schedule, and for a push to one branch. So the jobs' own tags start none. */
function rulesOf({ branch }: PipelineSettings): object[] {
  const pushed = branch ? '$RELEASE_BRANCH' : '$CI_DEFAULT_BRANCH';
  return [
    { if: '$CI_COMMIT_TAG', when: 'never' },
    { if: '$CI_PIPELINE_SOURCE =~ /^(web|schedule|api|trigger|pipeline|parent_pipeline)$/' },
    { if: `$CI_PIPELINE_SOURCE == "push" && $CI_COMMIT_BRANCH == ${pushed}` },
  ];
}

/** The prefix keeps a module called `image` or `default` from being read as a keyword. */
const jobName = ({ descriptor }: PlannedModule): string => `release-${descriptor.name}`;

function commandOf({ descriptor: { name } }: PlannedModule, settings: PipelineSettings): string {
  const { root, branch, conf } = settings;
  const releaseName = settings.name === undefined ? '"$RELEASE_NAME"' : quoteShell(settings.name);
  const words = [
    '--if-changed',
    ...(name === root ? [] : ['--no-recursive']),
    ...(branch ? [`--branch=${branch}`] : []),
    ...(conf ? [`--conf=${conf}`] : []),
    ...(name.startsWith('-') ? ['--', name] : [name]),
  ];
  return `gbp module release --name=${releaseName} ${words.map(quoteShell).join(' ')}`;
}

/** A job with too many needs waits for them in groups, through jobs that do nothing. */
function withNeeds(name: string, needs: readonly string[], definition: object): Job[] {
  const rest = needs.slice(mostNeeds - 1);
  if (needs.length <= mostNeeds) return [[name, { stage, needs, ...definition }]];
  const gate = `wait-${rest.length}-for-${name.replace(/^wait-\d+-for-/, '')}`;
  return [
    ...withNeeds(gate, rest, { script: ['true'] }),
    [name, { stage, needs: [...needs.slice(0, mostNeeds - 1), gate], ...definition }],
  ];
}

/** One job for each module. Each decides by itself whether its module changed, so the pipeline serves again and again. */
export function gitlabPipeline(modules: readonly PlannedModule[], settings: PipelineSettings): string {
  if (modules.length === 0) throw noModules();
  const jobs = modules.flatMap((module) =>
    withNeeds(jobName(module), module.needs.map(jobName), {
      resource_group: jobName(module).replace(/[^\w.-]/g, '-'),
      script: [commandOf(module, settings)],
    }),
  );
  const variables = {
    ...(settings.name === undefined && { RELEASE_NAME: { value: 'CI', description: "The release's name" } }),
    // A rule has no way to escape a quote, so it takes the branch from a variable.
    ...(settings.branch && { RELEASE_BRANCH: { value: settings.branch, expand: false } }),
  };
  const head = {
    workflow: { rules: rulesOf(settings) },
    stages: [stage],
    ...(Object.keys(variables).length > 0 && { variables }),
  };
  // GitLab reads YAML 1.1, in which more words need quotes.
  const document = new Document({ ...head, ...Object.fromEntries(jobs) }, { version: '1.1' });
  document.commentBefore =
    " Written by 'gbp module graph'. Each runner needs gbp, release.conf and the shared repository.";
  return document.toString({ lineWidth: 0 });
}
