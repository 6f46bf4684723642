import { join } from 'node:path';
import { expect } from 'vitest';
import type { Sandbox } from '../../../../test/support/sandbox.ts';

const jar = '/usr/share/java/ivy.jar';
const quickStart = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC'];

function writeSettings(box: Sandbox) {
  const revision = box.path('repo/[organisation]/[module]/[revision]');
  box.write(
    'ivysettings.xml',
    `<ivysettings><settings defaultResolver="ours"/><caches defaultCacheDir="${box.root}/ivy-cache"/>
    <resolvers><filesystem name="ours"><ivy pattern="${revision}/ivy.xml"/>
    <artifact pattern="${revision}/[artifact].[ext]"/></filesystem></resolvers></ivysettings>`,
  );
  return box.path('ivysettings.xml');
}

/** Runs Apache Ivy's command line, with `repo` as its only repository. */
export function apacheIvy(box: Sandbox, ...args: string[]) {
  return box.run('java', [...quickStart, '-jar', jar, '-settings', writeSettings(box), ...args]);
}

/** Apache Ivy's answers to the questions that Ivy.java knows. */
export async function askIvy(box: Sandbox, questions: string[][]) {
  const args = [...quickStart, '-cp', jar, join(import.meta.dirname, 'Ivy.java'), writeSettings(box)];
  const input = questions.map((words) => `${words.join('\t')}\n`).join('');
  const { stdout, stderr, exitCode } = await box.run('java', args, { input });
  expect(exitCode, stderr).toBe(0);
  return stdout.split('\n').slice(0, -1);
}

export const dependency = (name: string, rev = 'latest.integration', more = '') =>
  `<dependency name="${name}" rev="${rev}" ${more}/>`;

export const ivyFile = (name: string, body: string, info = '') =>
  `<ivy-module version="2.0">\n  <info organisation="acme" module="${name}" ${info}/>\n  ${body}\n</ivy-module>\n`;

/** Lays out a revision by hand. Each file holds its module's name and revision. */
export function putRevision(
  box: Sandbox,
  name: string,
  revision: string,
  { body = '', status = 'release', files = [`${name}.jar`] } = {},
) {
  const directory = `repo/acme/${name}/${revision}`;
  box.write(`${directory}/ivy.xml`, ivyFile(name, body, `revision="${revision}" status="${status}"`));
  for (const file of files) box.write(`${directory}/${file}`, `${name} ${revision}\n`);
}
