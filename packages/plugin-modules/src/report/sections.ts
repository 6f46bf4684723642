import { idOf } from '../ivy/names.ts';
import { ownFiles } from '../store/layout.ts';
import { markup, table, type Content } from './markup.ts';
import { drawGraph, mostNodes, mostNodesWithAllArrows } from './picture.ts';
import type { TestCase } from './test-results.ts';
import type { Report, ReportedModule } from './types.ts';
import { count, groupBy, note, percent, sum } from './wording.ts';

export interface Section {
  readonly title: string;
  /** The figure at the top of the page, and the words below it. */
  readonly headline?: readonly [figure: string, caption: string];
  readonly hasFailed?: boolean;
  readonly body: Content;
}

const mostChanges = 1000;

const whole = (text: Content): Content => markup`<span class="whole">${text}</span>`;
const code = (text: string): Content => markup`<code>${text}</code>`;

function changesSection({ changes, previous }: Report): Section {
  const since = previous?.release && `${previous.release.name} ${previous.release.number} (${previous.revision})`;
  const authors = groupBy(changes, ({ author }) => author).sort(([, a], [, b]) => b.length - a.length);
  const credits = authors.map(([author, own]) => `${author} (${own.length})`).join(', ');
  const rows = changes
    .slice(0, mostChanges)
    .map(({ id, author, date, subject, module }) => [
      whole(date.slice(0, 10)),
      whole(module),
      whole(author),
      subject,
      whole(code(id.slice(0, 12))),
    ]);
  return {
    title: 'Changes',
    headline: [
      String(changes.length),
      `${changes.length === 1 ? 'change' : 'changes'} by ${count(authors.length, 'author')}`,
    ],
    body: [
      note(`${since ? `Since ${since}` : 'This is the first release. From the start'}: ${credits || 'no changes'}.`),
      rows.length > 0 ? table(['Date', 'Module', 'Author', 'Change', 'Commit'], rows) : '',
      changes.length > rows.length ? note(`${count(changes.length - rows.length, 'older change')} not shown.`) : '',
    ],
  };
}

function testsSection({ tests }: Report): Section {
  if (tests.length === 0)
    return { title: 'Tests', headline: ['–', 'no tests'], body: note('The build wrote no JUnit XML.') };
  const tally = (cases: readonly TestCase[]): number[] =>
    ['passed', 'failed', 'skipped'].map((wanted) => cases.filter(({ outcome }) => outcome === wanted).length);
  const [passed = 0, failed = 0] = tally(tests);
  const suites = groupBy(tests, ({ suite }) => suite).map(([suite, cases]) => [
    code(suite),
    ...tally(cases),
    `${sum(cases.map(({ seconds }) => seconds)).toFixed(2)} s`,
  ]);
  const exceptions = tests
    .filter(({ outcome }) => outcome !== 'passed')
    .map(({ suite, name, outcome, message }) => [
      markup`<span class="${outcome}">${outcome}</span>`,
      code(suite ? `${suite}: ${name}` : name),
      message.slice(0, 500),
    ]);
  return {
    title: 'Tests',
    headline: [`${passed} of ${tests.length}`, failed > 0 ? `tests passed, ${failed} failed` : 'tests passed'],
    hasFailed: failed > 0,
    body: [
      table(['Suite', 'Passed', 'Failed', 'Skipped', 'Time'], suites, 4),
      exceptions.length > 0 ? markup`<h3>Not passed</h3>${table(['Result', 'Test', 'Reason'], exceptions)}` : '',
    ],
  };
}

function coverageSection({ coverage }: Report): Section {
  const [covered, lines] = [sum(coverage.map((file) => file.covered)), sum(coverage.map((file) => file.lines))];
  if (lines === 0) {
    return {
      title: 'Coverage',
      headline: ['–', 'no coverage'],
      body: note('The build wrote no Cobertura XML or LCOV.'),
    };
  }
  const rows = coverage.map(({ file, covered, lines }) => [
    code(file),
    `${covered} of ${lines}`,
    markup`${percent(covered, lines)}<meter value="${covered}" max="${lines}"></meter>`,
  ]);
  return {
    title: 'Coverage',
    headline: [percent(covered, lines), `of ${count(lines, 'line')} covered`],
    body: table(['File', 'Lines', 'Covered'], rows, 2),
  };
}

function dependencyRow(module: ReportedModule): Content[] {
  const { organisation, name, revision, before, release, hasReport } = module;
  const link = ['..', '..', '..', organisation, name, revision, ownFiles.report].map(encodeURIComponent).join('/');
  return [
    hasReport ? markup`<a href="${link}">${idOf(module)}</a>` : idOf(module),
    code(revision),
    release ? `${release.name} ${release.number}` : '',
    before !== undefined && before !== revision ? markup`was ${code(before)}` : '',
  ];
}

function dependenciesSection({ modules, evictions, record }: Report): Section {
  const evicted = evictions.map((each) => [
    idOf(each),
    code(each.revision),
    each.wantedBy,
    code(each.winner ?? ''),
    each.reason,
  ]);
  const dependencies = modules.slice(1);
  const nodes = modules.map((module) => ({
    id: idOf(module),
    title: module.organisation === record.organisation ? module.name : idOf(module),
    caption: module.revision,
    highlighted: module.revision !== module.before,
    needs: module.needs,
  }));
  const legend = [
    'An arrow points to what a module needs. Blue modules are new since the previous release.',
    ...(modules.length > mostNodesWithAllArrows ? ['Arrows that follow from others are left out.'] : []),
    ...(modules.length > mostNodes ? [`The picture has the nearest ${mostNodes} modules.`] : []),
  ];
  return {
    title: 'Dependencies',
    headline: [String(dependencies.length), dependencies.length === 1 ? 'dependency' : 'dependencies'],
    body: [
      note(legend.join(' ')),
      markup`<div class="scroll">${drawGraph(nodes)}</div>`,
      dependencies.length > 0 ? table(['Module', 'Revision', 'Release', ''], dependencies.map(dependencyRow)) : '',
      evicted.length > 0
        ? markup`<h3>Evicted</h3>${table(['Module', 'Revision', 'Asked for by', 'In its place', 'Why'], evicted)}`
        : '',
    ],
  };
}

function filesSection({ files }: Report): Section {
  const rows = files.map(({ name, size, sha256 }) => [
    markup`<a href="./${encodeURIComponent(name)}">${name}</a>`,
    code(sha256),
    size.toLocaleString('en-US'),
  ]);
  return { title: 'Files', body: table(['File', 'SHA-256', 'Bytes'], rows, 1) };
}

export const sections = [changesSection, testsSection, coverageSection, dependenciesSection, filesSection];
