// Node runs these in its loader thread, for the ES modules that plugins import.
import { readFileSync } from 'node:fs';
import type { InitializeHook, LoadHook, ResolveHook } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { decodeText, errorMessage } from '@gbp-ts/core';
import { findModule } from './packages.ts';
import { checkTrusted, resolveProvided, type ResolutionRules } from './resolution.ts';

let rules: ResolutionRules;

export const initialize: InitializeHook<ResolutionRules> = (data) => {
  rules = data;
};

export const resolve: ResolveHook = async (specifier, context, next) => {
  const provided = resolveProvided(specifier, rules);
  if (provided) return { url: pathToFileURL(provided).href, format: 'commonjs', shortCircuit: true };
  if (!context.parentURL?.startsWith('file:')) return next(specifier, context);
  const local = specifier.startsWith('.') && findModule(fileURLToPath(new URL(specifier, context.parentURL)));
  const resolved = await next(local ? pathToFileURL(local).href : specifier, context);
  if (resolved.url.startsWith('file:')) {
    checkTrusted(fileURLToPath(resolved.url), fileURLToPath(context.parentURL), rules);
  }
  return resolved;
};

async function withoutTypes(source: string, path: string): Promise<string> {
  const { transform } = await import('sucrase');
  try {
    return transform(source, { transforms: ['typescript'], disableESTransforms: true }).code;
  } catch (error) {
    throw new SyntaxError(`${path}: ${errorMessage(error)}`, { cause: error });
  }
}

export const load: LoadHook = async (url, context, next) => {
  const path = url.startsWith('file:') ? fileURLToPath(url) : '';
  const isTypeScript = /\.m?ts$/.test(path);
  if (!isTypeScript && (!/\.m?js$/.test(path) || path.includes('/node_modules/'))) return next(url, context);
  const source = decodeText(readFileSync(path));
  if (isTypeScript) return { format: 'module', source: await withoutTypes(source, path), shortCircuit: true };
  // A lone file has no package.json to say that it is an ES module.
  const isModule = /^(import|export)[ {*]/m.test(source);
  return isModule ? { format: 'module', source, shortCircuit: true } : next(url, context);
};
