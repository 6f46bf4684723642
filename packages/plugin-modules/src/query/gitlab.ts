import { GbpError, quoteShell } from '@gbp-ts/core';
import { Document } from 'yaml';
import type { PlannedModule } from '../plan/types.ts';

interface PipelineSettings {
  /** The module that is released even if it has not changed. */
  readonly root: string | undefined;
  /** Without it, a variable of the pipeline gives the release's name. */
  readonly name: string | undefined;
  readonly branch: string | undefined;
  readonly conf: string | undefined;
}

type Job = [name: string, definition: object];

/** GitLab's limit for one job. */
const mostNeeds = 50;

/** The prefix keeps a module called `image` or `default` from being read as a keyword. */
const jobName = ({ descriptor }: PlannedModule): string => `release-${descriptor.name}`;

function commandOf({ descriptor: { name } }: PlannedModule, settings: PipelineSettings): string {
  const { root, branch, conf } = settings;
  const releaseName = settings.name === undefined ? '"$RELEASE_NAME"' : quoteShell(settings.name);
  const words = [
    '--no-recursive',
    ...(name === root ? [] : ['--if-changed']),
    ...(branch ? [`--branch=${branch}`] : []),
    ...(conf ? [`--conf=${conf}`] : []),
    ...(name.startsWith('-') ? ['--', name] : [name]),
  ];
  return `gbp module release --name=${releaseName} ${words.map(quoteShell).join(' ')}`;
}

/** A job with too many needs waits for them in groups, through jobs that do nothing. */
function withNeeds(name: string, needs: readonly string[], definition: object): Job[] {
  const rest = needs.slice(mostNeeds - 1);
  if (needs.length <= mostNeeds) return [[name, { needs, ...definition }]];
  const gate = `wait-${rest.length}-for-${name.replace(/^wait-\d+-for-/, '')}`;
  return [
    ...withNeeds(gate, rest, { script: ['true'] }),
    [name, { needs: [...needs.slice(0, mostNeeds - 1), gate], ...definition }],
  ];
}

/** One job for each module. Each decides by itself whether its module changed, so the pipeline serves again and again. */
export function gitlabPipeline(modules: readonly PlannedModule[], settings: PipelineSettings): string {
  if (modules.length === 0) {
    throw new GbpError(
      'no-modules',
      'release.conf has no module',
      "Add a section with 'build', and 'giturl' or 'cvspath'.",
    );
  }
  const jobs = modules.flatMap((module) =>
    withNeeds(jobName(module), module.needs.map(jobName), {
      resource_group: jobName(module).replace(/[^\w.-]/g, '-'),
      script: [commandOf(module, settings)],
    }),
  );
  const variables = settings.name === undefined && {
    variables: { RELEASE_NAME: { value: 'CI', description: "The release's name" } },
  };
  // GitLab reads YAML 1.1, in which more words need quotes.
  const document = new Document({ ...variables, ...Object.fromEntries(jobs) }, { version: '1.1' });
  document.commentBefore =
    " Written by 'gbp module graph'. Each runner needs gbp, release.conf and the shared repository.";
  return document.toString({ lineWidth: 0 });
}
