import { errorMessage, GbpError } from '@gbp-ts/core';
import type { XmlElement } from '@rgrove/parse-xml';
import { childrenOf } from '../xml.ts';
import { splitList } from './configurations.ts';
import { isPlainName } from './names.ts';
import { matchers, wholeMatch } from './rules.ts';
import type { Artifact, Configuration, Rule } from './types.ts';

/** The attributes from other namespaces, by their bare names. */
function extraOf({ attributes }: XmlElement): Record<string, string> {
  const prefixed = Object.entries(attributes).filter(([name]) => name.includes(':') && !name.startsWith('xmlns:'));
  return Object.fromEntries(prefixed.map(([name, value]) => [name.slice(name.indexOf(':') + 1), value.trim()]));
}

/** Reads the small elements of one `ivy.xml`, and names that file in each error. */
export class ElementReader {
  constructor(
    private readonly file: string,
    private readonly defaultMatcher = 'exact',
  ) {}

  fail(problem: string, remedy = 'Mend the file.'): never {
    throw new GbpError('bad-ivy-file', `${this.file}: ${problem}`, remedy);
  }

  /** An attribute that is required, unless there is a fallback. */
  text(element: XmlElement, attribute: string, fallback?: string): string {
    const value = element.attributes[attribute]?.trim() ?? fallback;
    if (!value) this.fail(`<${element.name}> needs the attribute '${attribute}'`);
    if (value.includes('${')) {
      const remedy = "Set it in the sources' build.properties, or name its file with 'antproperties' in release.conf.";
      this.fail(`${attribute}="${value}" uses an Ant property that has no value`, remedy);
    }
    return value;
  }

  /** An attribute that becomes part of a path. */
  name(element: XmlElement, attribute: string, fallback?: string): string {
    const value = this.text(element, attribute, fallback);
    if (isPlainName(value)) return value;
    return this.fail(`${attribute}="${value}" cannot name a file`, 'Use no slash in it, and no dot at its start.');
  }

  flag(element: XmlElement, attribute: string, fallback: boolean): boolean {
    const value = element.attributes[attribute]?.trim().toLowerCase();
    return value === undefined ? fallback : value === 'true';
  }

  configuration(element: XmlElement): Configuration {
    return {
      name: this.text(element, 'name'),
      extends: splitList(element.attributes.extends),
      isPublic: element.attributes.visibility !== 'private',
      transitive: this.flag(element, 'transitive', true),
      attributes: { ...element.attributes, ...extraOf(element) },
    };
  }

  classifier(element: XmlElement): string | undefined {
    const attribute = Object.keys(element.attributes).find((name) => /(^|:)classifier$/.test(name));
    return attribute && element.attributes[attribute] ? this.name(element, attribute) : undefined;
  }

  artifact(element: XmlElement, module: string, defaultConfigurations?: string): Artifact {
    const type = this.name(element, 'type', 'jar');
    return {
      name: this.name(element, 'name', module),
      type,
      ext: element.attributes.ext === '' ? '' : this.name(element, 'ext', type),
      classifier: this.classifier(element),
      extra: Object.fromEntries(Object.entries(extraOf(element)).filter(([, value]) => isPlainName(value))),
      url: element.attributes.url,
      configurations: this.configurationsOf(element, defaultConfigurations),
    };
  }

  rule(element: XmlElement, attributes = element.attributes): Rule {
    const { org = '*', module = '*', name, artifact = name ?? '*', type = '*', ext = type } = attributes;
    const patterns = { organisation: org, module, artifact, type, ext };
    const matcher = attributes.matcher?.trim() ?? this.defaultMatcher;
    if (!matchers.includes(matcher)) this.fail(`there is no matcher '${matcher}'`, `Use ${matchers.join(', ')}.`);
    try {
      if (/regexp/i.test(matcher)) for (const each of Object.values(patterns)) if (each !== '*') wholeMatch(each);
    } catch (error) {
      this.fail(errorMessage(error));
    }
    return { patterns, matcher, configurations: this.configurationsOf(element) };
  }

  private configurationsOf(element: XmlElement, fallback = '*'): string[] {
    const nested = childrenOf(element, 'conf').map((conf) => this.text(conf, 'name'));
    const names = [...splitList(element.attributes.conf), ...nested];
    return names.length > 0 ? names : splitList(fallback);
  }
}
