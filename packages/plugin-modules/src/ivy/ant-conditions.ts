import type { XmlElement } from '@rgrove/parse-xml';
import type { Properties } from '../properties.ts';
import { childrenOf, elementsOf } from '../xml.ts';

/** Whether an Ant condition holds. Nothing for one that looks at more than the properties, such as `<os>`. */
export function holds(
  condition: XmlElement | undefined,
  properties: Properties,
  fill: (text: string) => string,
): boolean | undefined {
  if (!condition) return undefined;
  const { arg1 = '', arg2 = '', property = '', value = '' } = condition.attributes;
  const inner = elementsOf(condition).map((each) => holds(each, properties, fill));
  const decided = (result: boolean): boolean | undefined =>
    inner.includes(result) ? result : inner.includes(undefined) ? undefined : !result;
  const answers: Readonly<Record<string, boolean | undefined>> = {
    equals: fill(arg1) === fill(arg2),
    isset: properties.has(property),
    istrue: /^(true|yes|on)$/i.test(fill(value)),
    isfalse: !/^(true|yes|on)$/i.test(fill(value)),
    not: inner[0] === undefined ? undefined : !inner[0],
    and: decided(false),
    or: decided(true),
  };
  return Object.hasOwn(answers, condition.name) ? answers[condition.name] : undefined;
}

/** The part of ant-contrib's `<if>` that runs, if that is certain. */
export function branchOf(
  task: XmlElement,
  test: (condition: XmlElement | undefined) => boolean | undefined,
): XmlElement | undefined {
  for (const branch of [task, ...childrenOf(task, 'elseif')]) {
    const result = test(elementsOf(branch).find(({ name }) => !['then', 'else', 'elseif'].includes(name)));
    if (result !== false) return result && childrenOf(branch, 'then')[0];
  }
  return childrenOf(task, 'else')[0];
}
