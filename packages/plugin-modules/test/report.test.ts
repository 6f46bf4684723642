import { expect, test } from 'vitest';
import { drawGraph } from '../src/report/picture.ts';
import { pair } from './support/site.ts';

const junit = `<testsuites><testsuite name="cart">
  <testcase classname="shop.CartTest" name="adds" time="0.25"/>
  <testcase classname="shop.CartTest" name="rounds" time="1"><failure message="expected &lt;3&gt;"/></testcase>
  <testcase classname="shop.CartTest" name="ships"><skipped/></testcase>
</testsuite></testsuites>`;

const cobertura = `<?xml version="1.0"?>
<!DOCTYPE coverage SYSTEM "coverage-04.dtd">
<coverage><packages><package><classes><class filename="Cart.java">
  <methods><method><lines><line number="1" hits="2"/></lines></method></methods>
  <lines><line number="1" hits="2"/><line number="2" hits="0"/></lines>
</class></classes></package></packages></coverage>`;

const textOf = (page: string) => page.replace(/<style>[^]*<\/style>|<[^>]*>/g, ' ').replace(/\s+/g, ' ');

test('the report has the changes with their authors, the results and the graph, all as text', async () => {
  const { box, configure, release, commit, edit, newest, revisions } = pair();
  await release('app');
  const report = () => box.read(`${newest('app')}/release-report.html`);
  expect(textOf(report())).toMatch(/first release.*no JUnit XML.*no Cobertura XML or LCOV/);
  box.write('app/fixture.xml', junit.replace('adds', 'stale'));
  commit('app', 'Add a <script>alert(1)</script> & more', 'Dev One <one@example.org>');
  edit('app');
  edit('base');
  box.write('results/TEST-cart.xml', junit);
  box.write('results/merged.xml', junit);
  box.write('results/broken.xml', '<testsuite>');
  box.write('results/coverage.xml', cobertura);
  box.write('results/lcov.info', 'SF:ui.js\r\nDA:1,1\r\nDA:2,5\r\nend_of_record\r\n');
  configure('app', { test: 'cp -r "$BOX/results" .' });

  const { stderr } = await release('app');

  expect(stderr).toContain('leaves out a result: results/broken.xml');
  const [first, second] = revisions('base');
  const text = textOf(report());
  expect(text).toMatch(
    /app: Plum 2 .* 3 changes by 2 authors 1 of 3 tests passed, 1 failed 75.0% of 4 lines covered 1 dependency/,
  );
  expect(text).toContain('Dev One Add a &lt;script&gt;alert(1)&lt;/script&gt; &amp; more');
  expect(text).toContain('base Test Maintainer Edit');
  expect(text).not.toMatch(/Start|stale/);
  expect(text).toContain('failed shop.CartTest: rounds expected &lt;3&gt;');
  expect(text).toContain('Cart.java 1 of 2 50.0% ui.js 2 of 2 100.0%');
  expect(text).toContain(`acme#base ${second} Plum 2 was ${first}`);
  expect(report().match(/class="(node new|edge)"/g)).toEqual(['class="edge"', 'class="node new"', 'class="node new"']);
  const links = report().match(/(?<=href=")[^#"]+/g) ?? [];
  expect(links.map((link) => box.exists(`${newest('app')}/${link}`))).toEqual([true, true, true]);
});

test('a large picture keeps the nearest modules, and only the arrows that no others imply', () => {
  const eachNeedingAllLater = (count: number) => {
    const ids = Array.from({ length: count }, (_, index) => `m${index}`);
    const nodes = ids.map((id, at) => ({ id, title: id, caption: '1', highlighted: false, needs: ids.slice(at + 1) }));
    return ['node', 'edge'].map((kind) => drawGraph(nodes).text.split(`class="${kind}"`).length - 1);
  };
  expect(eachNeedingAllLater(4)).toEqual([4, 6]);
  expect(eachNeedingAllLater(60)).toEqual([40, 39]);
});
