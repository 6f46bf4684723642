import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { commitChange, createPackage, createTarball, sandbox, type Sandbox } from './support/sandbox.ts';
import { readStories } from './support/stories.ts';

const checkout = join(import.meta.dirname, '..');

function withTarballs(box: Sandbox) {
  createPackage(box);
  for (const version of ['1.1', '1.2']) box.sh(`cp ${createTarball(box, version)} ..`);
}

const fixtures: Record<string, (box: Sandbox) => void> = {
  empty: () => undefined,
  package: withTarballs,
  native: (box) => createPackage(box, { version: '1.0' }),
  changed(box) {
    withTarballs(box);
    commitChange(box, 'Install the manual page');
    commitChange(box, 'Fix the greeting\n\nCloses: #123456');
  },
  cloned(box) {
    withTarballs(box);
    box.sh('git clone -q --bare . ../foo.git; git remote add origin ../foo.git; git push -qu --all origin');
  },
};

const pages = ['', 'docs'].flatMap((directory) =>
  readdirSync(join(checkout, directory))
    .filter((name) => name.endsWith('.md'))
    .map((name) => join(directory, name)),
);

test('a page becomes a script', () => {
  const block = (language: string, body: string) => `\`\`\`${language}\n${body}\n\`\`\`\n`;
  const page = `<!-- fixture: empty -->\n${block('sh', 'one')}${block('text', 'two')}<!-- not run: slow -->\n${block('sh', 'three')}<!-- setup: four -->`;
  expect(readStories(page)).toEqual([{ fixture: 'empty', line: 1, script: 'one\n\nfour\n' }]);
  expect(() => readStories(block('sh', 'one'))).toThrow(/no <!-- fixture/);
});

for (const page of pages) {
  for (const { fixture, line, script } of readStories(readFileSync(join(checkout, page), 'utf8'))) {
    test(`the commands of ${page} from line ${line} run`, async () => {
      expect(Object.keys(fixtures)).toContain(fixture);
      const box = sandbox();
      fixtures[fixture](box);
      const { exitCode, output } = await box.run('bash', ['-exc', script], { env: { CHECKOUT: checkout } });
      expect(exitCode, output).toBe(0);
    });
  }
}
