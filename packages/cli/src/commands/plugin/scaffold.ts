interface ScaffoldSettings {
  readonly name: string;
  readonly coreVersion: string;
}

/** A clone lacks the links, and 'npm install' removes them. Where both programs are installed, gbp is Debian's. */
const link = 'test -d node_modules/@gbp-ts/core || "${GBP_TS:-$(command -v gbp-ts || command -v gbp)}" plugin link';

const json = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;

const source = (name: string): string => `import { definePlugin } from '@gbp-ts/core';
import { readTopEntry } from '@gbp-ts/core/changelog';
// Brings in the types of the buildpackage:* events.
import type {} from '@gbp-ts/plugin-buildpackage';

export default definePlugin({
  name: '${name}',
  apiVersion: 1,
  commands: {
    '${name}': {
      summary: 'Greet the package',
      options: {
        greeting: { type: 'string', default: 'Hello', description: 'The word to greet with' },
      },
      async run({ options, repository, log }) {
        const changelog = await repository.readFile('HEAD', 'debian/changelog');
        log.print(\`\${options.greeting}, \${changelog ? readTopEntry(changelog).source : 'stranger'}\`);
      },
    },
  },
  hooks: {
    'buildpackage:posttag': ({ source, tag }, { log }) => log.info(\`${name}: \${source} is tagged as \${tag}\`),
  },
});
`;

const test = (name: string): string => `import assert from 'node:assert/strict';
import { dirname } from 'node:path';
import { test } from 'node:test';
import { commitChange, createPackage, Sandbox } from '@gbp-ts/core/testing';

/**
 * A throwaway repository with the package foo, in which gbp loads this plugin.
 * @param {import('node:test').TestContext} t
 */
function sandbox(t) {
  const box = new Sandbox();
  t.after(() => box.dispose());
  box.usePlugin(dirname(import.meta.dirname));
  createPackage(box);
  return box;
}

test('greets the package', async (t) => {
  const { stdout } = await sandbox(t).gbp('${name}', '--greeting=Hi');
  assert.equal(stdout, 'Hi, foo\\n');
});

test('hears of a new tag', async (t) => {
  const box = sandbox(t);
  commitChange(box, 'Change something');
  const { output } = await box.gbp('tag', '--retag');
  assert.match(output, /foo is tagged as debian\\/1\\.0-1/);
});
`;

/** The files of a new plugin, by path. */
export function scaffold({ name, coreVersion }: ScaffoldSettings): Record<string, string> {
  return {
    'package.json': json({
      name: `gbp-plugin-${name}`,
      version: '0.1.0',
      type: 'module',
      exports: './src/index.ts',
      files: ['src'],
      scripts: {
        link,
        pretest: 'npm run -s link',
        test: 'node --test',
        pretypecheck: 'npm run -s link',
        typecheck: 'tsc',
      },
      // gbp supplies core when it loads the plugin, so npm must not look for it.
      peerDependencies: { '@gbp-ts/core': `^${coreVersion}` },
      peerDependenciesMeta: { '@gbp-ts/core': { optional: true } },
      devDependencies: {
        '@types/node': '^20.19.0',
        typescript: '~6.0.3',
      },
    }),
    'tsconfig.json': json({
      compilerOptions: {
        target: 'ES2023',
        module: 'NodeNext',
        types: ['node'],
        strict: true,
        noEmit: true,
        checkJs: true,
        allowImportingTsExtensions: true,
        verbatimModuleSyntax: true,
      },
      include: ['src', 'test'],
    }),
    '.gitignore': 'node_modules/\n',
    'src/index.ts': source(name),
    'test/plugin.test.js': test(name),
  };
}
