import type { XmlElement } from '@rgrove/parse-xml';
import { childrenOf, descendantsOf } from '../xml.ts';

export interface TestCase {
  readonly suite: string;
  readonly name: string;
  readonly outcome: 'passed' | 'failed' | 'skipped';
  readonly seconds: number;
  /** Why it failed or was skipped. */
  readonly message: string;
}

function readCase(element: XmlElement): TestCase {
  const { classname, name = '', time = '' } = element.attributes;
  const [failure] = [...childrenOf(element, 'failure'), ...childrenOf(element, 'error')];
  const reason = failure ?? childrenOf(element, 'skipped')[0];
  const parent = element.parent as XmlElement;
  return {
    suite: classname ?? parent.attributes.name ?? '',
    name,
    outcome: failure ? 'failed' : reason ? 'skipped' : 'passed',
    seconds: Number(time.replaceAll(',', '')) || 0,
    message: (reason?.attributes.message ?? reason?.text ?? '').trim(),
  };
}

/** Reads JUnit XML. Ant writes each result twice, in its suite's file and in a merged one, so repeats are dropped. */
export function readTestCases(roots: readonly XmlElement[]): TestCase[] {
  const earlier = new Set<string>();
  return roots.flatMap((root) => {
    const cases = descendantsOf(root, 'testcase').map(readCase);
    const fresh = cases.filter((each) => !earlier.has(JSON.stringify(each)));
    for (const each of fresh) earlier.add(JSON.stringify(each));
    return fresh;
  });
}
