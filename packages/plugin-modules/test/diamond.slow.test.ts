import { expect, test } from 'vitest';
import { site } from './support/site.ts';

const quick = '-J-XX:TieredStopAtLevel=1 -J-XX:+UseSerialGC';
const buildJar = `mkdir dist; javac ${quick} -cp 'lib/*' -d classes *.java && jar ${quick} -cf dist/$GBP_MODULE.jar -C classes .`;
const javaClass = (name: string, text: string) =>
  `public class ${name} { static String text() { return ${text}; } public static void main(String[] a) { System.out.print(text()); } }`;

const buildPackage = `set -e; mkdir -p dist root/DEBIAN root/usr/share/greeter
  cp lib/*.jar root/usr/share/greeter
  sed "s/VERSION/\${GBP_MODULE_VERSION%-release}/" control >root/DEBIAN/control
  dpkg-deb --root-owner-group --build root dist
  cd resources; zip -qr ../dist/greeter-resources.zip .`;

const control = `Package: greeter
Version: VERSION
Architecture: all
Maintainer: Test Maintainer <maintainer@example.org>
Description: greeting for tests
`;

test('five modules, with real jars and a Debian package, go through release, update, install and rollback', async () => {
  const { box, module, commit, release, json, revisions } = site();
  const jar = (name: string, source: string, text: string, needs: string[] = []) =>
    module(name, {
      needs,
      body: '',
      files: { [`${source}.java`]: javaClass(source, text) },
      settings: { build: buildJar },
    });
  jar('base', 'Base', '"base1"');
  jar('left', 'Left', '"left(" + Base.text() + ")"', ['base']);
  jar('right', 'Right', '"right(" + Base.text() + ")"', ['base']);
  jar('app', 'App', 'Left.text() + Right.text()', ['left', 'right']);
  // dpkg works in a root of its own, so any user can run it.
  box.sh('mkdir -p root/var/lib/dpkg/{info,updates}; touch root/var/lib/dpkg/status');
  const dpkg = 'dpkg --root="$BOX/root" --log=/dev/null --force-not-root,bad-path -i lib/greeter.deb';
  module('greeter', {
    needs: ['app'],
    body: '<publications><artifact type="deb"/><artifact name="greeter-resources" type="zip"/></publications>',
    files: { control, 'resources/motto': '@motto@ 1', 'resources/install/prod.properties': 'motto = Hello' },
    settings: { build: buildPackage, install: dpkg, rollback: dpkg },
  });
  const install = (...args: string[]) => box.gbp('module', 'install', 'greeter', '--env', 'prod', ...args);
  const running = () => ({
    version: `${box.sh("dpkg-query --admindir=root/var/lib/dpkg -W -f '${Version}' greeter")}-release`,
    output: box.sh("java -Xshare:auto -cp 'root/usr/share/greeter/*' App"),
    motto: box.read('inst/greeter/prod/current/motto'),
  });

  await release('greeter', '--jobs', '2');
  await install();
  const first = { version: revisions('greeter')[0], output: 'left(base1)right(base1)', motto: 'Hello 1' };
  expect(running()).toEqual(first);

  box.write('base/Base.java', javaClass('Base', '"base2"'));
  commit('base');
  box.write('greeter/resources/motto', '@motto@ 2');
  commit('greeter');
  await release('greeter', '--update');
  await install();
  const update = { ...first, version: revisions('greeter')[1], motto: 'Hello 2' };
  expect(running()).toEqual(update);
  expect(revisions('base')).toHaveLength(1);

  await release('greeter', '--jobs', '2');
  await install();
  expect(running()).toEqual({ ...update, version: revisions('greeter')[2], output: 'left(base2)right(base2)' });

  await install('--rollback');
  expect(running()).toEqual(update);
  expect((await json('show', 'greeter')).installed).toMatchObject([{ environment: 'prod', revision: update.version }]);
});
