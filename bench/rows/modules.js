import { join } from 'node:path';
import { inSandbox, scaling } from '../measure.js';

/** Each module needs the one before it and two earlier ones, so the graph is both deep and full of diamonds. */
function createSite(box, directory, count) {
  const sections = Array.from({ length: count }, (_, index) => {
    const needs = new Set(index > 0 ? [index - 1, index >> 1, index >> 2] : []);
    const dependencies = [...needs].map((need) => `<dependency name="m${need}" rev="latest.integration"/>`);
    box.write(
      join(directory, `m${index}`, 'ivy.xml'),
      `<ivy-module version="2.0"><info organisation="acme" module="m${index}"/><publications/>
      <dependencies>${dependencies.join('')}</dependencies></ivy-module>\n`,
    );
    return `[m${index}]\ngiturl: m${index}\nbuild: true\n`;
  });
  box.write(join(directory, 'release.conf'), `[PATHS]\nrepository: repository\n${sections.join('')}`);
  box.sh(
    `cd ${directory}; for m in m*; do git init -q --template= $m; git -C $m add .; git -C $m commit -qm Start; done`,
  );
  return { cwd: box.path(directory), top: `m${count - 1}` };
}

export default () =>
  inSandbox(async (box) => {
    const sites = [createSite(box, 'small', 50), createSite(box, 'large', 500)];
    const planning = (name) => {
      const [small, large] = sites.map(({ cwd, top }) => ({ cwd, args: ['module', 'graph', top] }));
      scaling(box, { name, small, large });
    };
    planning('planning the first release of 500 modules');

    for (const { cwd, top } of sites) {
      box.cd(cwd);
      await box.gbp('module', 'release', top, '--name', 'Plum');
      box.git('-C', 'm0', 'commit', '-q', '--allow-empty', '-m', 'Change what all depend on');
    }
    planning('planning 500 released modules after one change');
  });
