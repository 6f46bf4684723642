import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const intoAnotherPackage = {
  regex: '^\\.\\./(\\.\\./)+(core|cli|plugin-[a-z-]+|packages)/(src|dist)/',
  message: 'Import another package by its name, through its public entry points.',
};

/** Imports run one way: cli → plugins → core. */
const layer = (files, forbidden) => ({
  files: [files],
  rules: {
    'no-restricted-imports': [
      'error',
      { patterns: [intoAnotherPackage, { regex: forbidden, message: 'Imports run one way: cli → plugins → core.' }] },
    ],
    'no-restricted-syntax': [
      'error',
      ...[forbidden, intoAnotherPackage.regex].map((pattern) => ({
        selector: `ImportExpression[source.value=/${pattern.replaceAll('/', '\\x2f')}/]`,
        message: 'Imports run one way, through public entry points: cli → plugins → core.',
      })),
    ],
  },
});

export default defineConfig(
  { ignores: ['**/dist/', '**/node_modules/'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    files: ['packages/*/src/**/*.ts'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': 'error',
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      // Plugins augment empty interfaces, and a command may return an exit code or nothing.
      '@typescript-eslint/no-empty-object-type': ['error', { allowInterfaces: 'always' }],
      '@typescript-eslint/no-invalid-void-type': 'off',
    },
  },
  layer('packages/core/src/**', '^@gbp-ts/'),
  layer('packages/plugin-*/src/**', '^@gbp-ts/(cli|core/host)'),
  layer('packages/cli/src/**', '^@gbp-ts/cli'),
);
