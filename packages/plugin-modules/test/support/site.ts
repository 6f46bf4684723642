import { appendFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { sandbox } from '../../../../test/support/sandbox.ts';
import { dependency, ivyFile } from './ivy.ts';

export interface ModuleOptions {
  /** Names, or whole `<dependency>` elements. */
  needs?: string[];
  /** Elements of `ivy.xml` that come before the dependencies. */
  body?: string;
  files?: Record<string, string | Buffer>;
  settings?: Record<string, string>;
}

const section = (name: string, settings: Record<string, string>) =>
  [`[${name}]`, ...Object.entries(settings).map(([key, value]) => `${key}: ${value}`), ''].join('\n');

/**
 * A sandbox with a `release.conf`. Unless told otherwise, a module's one artifact is its own text followed by its
 * dependencies', and each build notes its module in `builds`.
 */
export function site(paths: Record<string, string> = {}, box = sandbox()) {
  const conf = join(box.home, '.release.conf');
  box.write(conf, section('PATHS', { repository: box.path('repo'), installdir: box.path('inst'), ...paths }));
  box.env.BOX = box.cwd;
  const commit = (name: string, message = 'Edit', author = 'Test Maintainer <maintainer@example.org>') => {
    box.git('-C', name, 'add', '-A');
    box.git('-C', name, 'commit', '-qm', message, `--author=${author}`);
  };
  const configure = (name: string, settings: Record<string, string>) => appendFileSync(conf, section(name, settings));
  const describe = (name: string, { needs = [], body }: ModuleOptions) => {
    const dependencies = needs.map((need) => (need.startsWith('<') ? need : dependency(need))).join('\n');
    const publications = body ?? '<publications><artifact type="txt"/></publications>';
    box.write(`${name}/ivy.xml`, ivyFile(name, `${publications}<dependencies>${dependencies}</dependencies>`));
  };
  const revisions = (name: string) =>
    box.exists(`repo/acme/${name}`) ? readdirSync(box.path('repo/acme', name)).sort() : [];
  const newest = (name: string) => `repo/acme/${name}/${revisions(name).at(-1)}`;
  const build =
    'echo $GBP_MODULE >>"$BOX/builds"; mkdir dist; cat text $(find lib -type f | sort) >dist/$GBP_MODULE.txt';

  return {
    box,
    conf,
    build,
    commit,
    configure,
    describe,
    revisions,
    newest,
    module(name: string, options: ModuleOptions = {}) {
      box.git('init', '-q', '--template=', name);
      describe(name, options);
      for (const [file, content] of Object.entries({ text: `${name} one\n`, ...options.files })) {
        box.write(`${name}/${file}`, content);
      }
      commit(name, 'Start');
      configure(name, { giturl: box.path(name), build, ...options.settings });
    },
    edit(name: string, word = 'two') {
      box.write(`${name}/text`, `${name} ${word}\n`);
      commit(name);
    },
    release: (name: string, ...args: string[]) => box.gbp('module', 'release', name, '--name', 'Plum', ...args),
    refused: async (name: string, ...args: string[]) =>
      (await box.gbpFails('module', 'release', name, '--name', 'Plum', ...args)).stderr,
    json: async (...args: string[]) => JSON.parse((await box.gbp('module', ...args, '--json')).stdout),
    /** The lines of the newest revision's artifact. */
    text: (name: string) =>
      box
        .read(`${newest(name)}/${name}.txt`)
        .trimEnd()
        .split('\n'),
    /** The modules built since the last call. */
    builds: () => box.sh('touch builds; cat builds; rm builds').split('\n').filter(Boolean),
    tags: (name: string) => box.git('-C', name, 'tag').split('\n').filter(Boolean),
    /** Every file and link, with the modules' refs. */
    snapshot: () => box.sh('find . \\( -type l -printf "%p %l\\n" \\) -o \\( -type f -exec sha1sum {} + \\) | sort'),
  };
}

export type Site = ReturnType<typeof site>;

/** `app` needs `left` and `right`, which both need `base`. */
export function diamond(paths?: Record<string, string>) {
  const made = site(paths);
  made.module('base');
  made.module('left', { needs: ['base'] });
  made.module('right', { needs: ['base'] });
  made.module('app', { needs: ['left', 'right'] });
  return made;
}

/** `app` needs `base`. */
export function pair(paths?: Record<string, string>) {
  const made = site(paths);
  made.module('base');
  made.module('app', { needs: ['base'] });
  return made;
}
