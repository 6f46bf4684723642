import { parseMappings, splitList } from '../ivy/configurations.ts';
import { ElementReader } from '../ivy/elements.ts';
import { idOf, isPlainName, labelOf } from '../ivy/names.ts';
import { defaultDescriptor, plainDependency } from '../ivy/parse.ts';
import { ruleFor } from '../ivy/rules.ts';
import type { Artifact, Dependency, Descriptor, RevisionId } from '../ivy/types.ts';
import type { Pom, PomDependency } from './pom-model.ts';

/** The configurations that Ivy gives a Maven module, each with those that it extends. */
const configurations = Object.entries({
  default: 'runtime,master',
  runtime: 'compile',
  test: 'runtime',
  ...{ master: '', compile: '', provided: '', system: '', sources: '', javadoc: '', optional: '' },
}).map(([name, parents]) => ({ name, extends: splitList(parents), isPublic: true, transitive: true }));

const mappings: Readonly<Record<string, string>> = {
  compile: 'compile->compile(*),master(*);runtime->runtime(*)',
  provided: 'provided->compile(*),provided(*),runtime(*),master(*)',
  runtime: 'runtime->compile(*),runtime(*),master(*)',
  test: 'test->runtime(*),master(*)',
  system: 'system->master(*)',
  'optional compile': 'optional->compile(*),master(*)',
  'optional provided': 'optional->compile(*),provided(*),runtime(*),master(*)',
  'optional runtime': 'optional->compile(*),provided(*),master(*)',
};

const isJar = /^(test-jar|ejb|bundle|maven-plugin|eclipse-plugin|jbi-component|jbi-shared-library|orbit|hk2-jar)$/;

function artifactOf(name: string, type: string, configuration: string, classifier?: string): Artifact {
  return { name, type, ext: isJar.test(type) ? 'jar' : type, classifier, configurations: [configuration] };
}

function dependencyOf(written: PomDependency, { managed }: Pom): Dependency {
  const defaults = managed.find((each) => idOf(each) === idOf(written));
  const scope = [written.scope || (defaults?.scope ?? '')].find((each) => each in mappings) ?? 'compile';
  const mapping = (written.isOptional ? mappings[`optional ${scope}`] : undefined) ?? mappings[scope] ?? '';
  const exclusions = written.exclusions.length > 0 ? written.exclusions : (defaults?.exclusions ?? []);
  // `*:*` means all that lies below. As a rule, it would name the dependency itself too.
  const named = exclusions.filter((each) => idOf(each) !== '*#*');
  const type = written.type || 'jar';
  const classifier = written.classifier || (type === 'test-jar' ? 'tests' : undefined);
  const revision = written.revision || (defaults?.revision ?? '');
  return {
    // Maven writes a range of one revision as [1.0].
    ...plainDependency(written, revision.replace(/^\[([^,]*)\]$/, '$1')),
    mappings: parseMappings(mapping),
    transitive: named.length === exclusions.length,
    force: true,
    artifacts: classifier || type !== 'jar' ? [artifactOf(written.name, type, '*', classifier)] : [],
    excludes: named.map(ruleFor),
  };
}

function dependenciesOf(id: RevisionId, pom: Pom): Dependency[] {
  const { relocation: to } = pom;
  if (to && (to.organisation || to.name)) {
    const moved = { organisation: to.organisation || id.organisation, name: to.name || id.name };
    const same = {
      ...plainDependency(moved, to.revision || id.revision),
      mappings: parseMappings('*->@'),
      force: true,
    };
    if (idOf(moved) !== idOf(id)) return [same];
  }
  return pom.dependencies.filter((each) => idOf(each) !== idOf(id)).map((each) => dependencyOf(each, pom));
}

/** A Maven module as Ivy sees it. */
export function describePom(id: RevisionId, pom: Pom): Descriptor {
  const { name } = id;
  const dependencies = dependenciesOf(id, pom);
  const main = pom.packaging === 'pom' ? 'jar' : pom.packaging;
  const artifacts: Artifact[] = [
    { ...artifactOf(name, main, 'master'), isOptional: pom.packaging === 'pom' },
    { ...artifactOf(name, 'source', 'sources', 'sources'), ext: 'jar', isOptional: true },
    { ...artifactOf(name, 'javadoc', 'javadoc', 'javadoc'), ext: 'jar', isOptional: true },
  ];
  const names = [...artifacts, ...dependencies.flatMap((each) => each.artifacts)].flatMap(({ ext, classifier }) => [
    ext,
    classifier ?? ext,
  ]);
  const unsafe = [...names, ...dependencies.flatMap((each) => [each.organisation, each.name])].find(
    (each) => !isPlainName(each),
  );
  if (unsafe !== undefined) new ElementReader(`The POM of ${labelOf(id)}`).fail(`'${unsafe}' cannot name a file`);
  return {
    ...defaultDescriptor(id, id.revision),
    status: id.revision.endsWith('SNAPSHOT') ? 'integration' : 'release',
    configurations: new Map(configurations.map((each) => [each.name, each])),
    artifacts:
      pom.relocation && dependencies.length === 1 && dependencies[0]?.mappings[0]?.to[0] === '@' ? [] : artifacts,
    dependencies,
    overrides: pom.managed.flatMap((each) => (each.revision ? { ...ruleFor(each), constraint: each.revision } : [])),
  };
}
