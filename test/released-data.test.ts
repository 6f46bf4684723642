// What a released version stored must open. Each story's first half ran under that version, and is kept in released/.
// GBP_TEST_RECORD_WITH=EXECUTABLE records the first halves again, under that executable's version.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { commitChange, createPackage, sandbox, type Sandbox } from './support/sandbox.ts';

const recordings = join(import.meta.dirname, 'released');

const replaceRoot = (from: string, to: string) =>
  `grep -rlIZF ${from} work home | xargs -0r sed -i 's|${from}|${to}|g' || true
  find work -lname '${from}/*' | while read link; do ln -sfn "$(readlink "$link" | sed 's|${from}|${to}|')" "$link"; done`;

async function record(executable: string, name: string, write: (box: Sandbox) => void) {
  const box = sandbox(executable);
  const [version] = /\d[\w.]+/.exec((await box.gbp('--version')).stdout)!;
  box.env.GIT_TEMPLATE_DIR = '';
  write(box);
  box.sh(`cd ${box.root}; ${replaceRoot(box.root, '/@ROOT@')}
    mkdir -p '${recordings}/${version}'; tar -cJf '${recordings}/${version}/${name}.tar.xz' work home`);
}

function story(name: string, write: (box: Sandbox) => void, goOn: (box: Sandbox) => Promise<void>) {
  const executable = process.env.GBP_TEST_RECORD_WITH;
  if (executable) return test(`record ${name}`, () => record(executable, name, write));
  describe.each(readdirSync(recordings))('stored by %s', (version) => {
    test(name, async () => {
      const box = sandbox();
      box.sh(`cd ${box.root}; tar --no-same-owner -xf '${recordings}/${version}/${name}.tar.xz'
        ${replaceRoot('/@ROOT@', box.root)}`);
      await goOn(box);
    });
  });
}

const ivy = (module: string, dependencies = '') =>
  `<ivy-module version="2.0"><info organisation="acme" module="${module}"/>
  <publications><artifact name="${module}" type="txt"/></publications>
  <dependencies>${dependencies}</dependencies></ivy-module>`;

story(
  'modules',
  (box) => {
    box.write(
      'release.conf',
      `[PATHS]\nrepository: repo\ninstalldir: inst
[base]\ngiturl: base\nbuild: echo base >>$HOME/built && mkdir dist && cp words dist/base.txt
[app]\ngiturl: app\nbuild: test ! -e $HOME/broken && mkdir dist && cat words lib/base.txt >dist/app.txt\n`,
    );
    box.write('base/ivy.xml', ivy('base'));
    box.write('app/ivy.xml', ivy('app', '<dependency name="base" rev="latest.integration"/>'));
    box.sh(`say() { echo $2 >$1/words; git init -q $1; git -C $1 add .; git -C $1 commit -qm $2; }
      say base one; say app one; gbp module release app --name Plum; gbp module install app --env test
      say app two; gbp module release app --name Quince; gbp module install app --env test
      say base three; touch ~/broken; ! gbp module release app --name Rowan; rm ~/broken ~/built`);
  },
  async (box) => {
    const installed = () => box.read('inst/app/test/current/lib/app.txt');
    expect((await box.gbp('module', 'show', 'app')).stdout).toMatch(/Quince[^]*test/);
    await box.gbp('module', 'install', 'app', '--env', 'test', '--rollback');
    expect(installed()).toBe('one\none\n');

    await box.gbp('module', 'release', 'app', '--name', 'Rowan');
    await box.gbp('module', 'install', 'app', '--env', 'test');
    expect(installed()).toBe('two\nthree\n');
    expect(box.exists(`${box.home}/built`)).toBe(false);
    expect(box.sh('ls repo/acme/app | wc -l; ls repo/acme/base | wc -l')).toBe('3\n2');
  },
);

story(
  'releases',
  (box) => {
    box.write('foo/Makefile', 'release:\n\ttest ! -e ~/broken\n\tmkdir dist\n\ttar -czf dist/foo.tar.gz Makefile\n');
    box.sh(`cd foo; git init -q; git add .; git commit -qm Start; gbp release create 1.0
      git commit -qm More --allow-empty; touch ~/broken; ! gbp release create --no-test 1.1; rm ~/broken`);
  },
  async (box) => {
    box.cd('foo');
    await box.gbp('release', 'resume');
    expect((await box.gbp('release', 'list')).stdout).toMatch(/^(?=[^]*\b1\.0\b)[^]*\b1\.1\b/);
    await box.gbp('release', 'verify');
    expect(box.sh('readlink ../releases/foo/latest')).toBe('1.1');
  },
);

story(
  'package',
  (box) => {
    createPackage(box);
    box.write('debian/word.js', "export const word = 'trusted';");
    box.write(
      'debian/acme.js',
      `import { word } from './word.js';
      export default { name: 'acme', apiVersion: 1, commands: { acme: { summary: 'Speak', run: ({ log }) => log.print(word) } } };`,
    );
    box.write('debian/gbp.conf', '[DEFAULT]\nplugins = ./debian/acme.js\n');
    box.sh('git add .; git commit -qm "Add a plugin"; gbp plugin trust');
    box.sh('! gbp buildpackage --git-builder=false --git-export-dir=../area');
    commitChange(box, 'Mend the first fault');
    box.sh('gbp dch');
  },
  async (box) => {
    box.cd('foo');
    expect((await box.gbp('acme')).stdout).toBe('trusted\n');

    box.sh('git commit -qm "Mend the second fault" --allow-empty; gbp dch --commit');
    expect(box.read('debian/changelog').match(/Mend the \w+ fault/g)).toEqual([
      'Mend the first fault',
      'Mend the second fault',
    ]);

    box.sh('echo mine >../area/foo-1.0/notes');
    await box.gbp('buildpackage', '--git-builder=true', '--git-export-dir=../area');
    expect(box.sh('cat ../area/*/notes')).toBe('mine');
  },
);
