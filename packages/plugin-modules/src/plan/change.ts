import { idOf } from '../ivy/names.ts';
import { isDynamic } from '../ivy/revisions.ts';
import type { Descriptor, Finder } from '../ivy/types.ts';
import type { Store } from '../store/store.ts';
import type { SourceModule } from './types.ts';

/** Published revisions are static, so the direct dependencies tell all. That keeps planning linear. */
async function movedDependency(source: Descriptor, published: Descriptor, find: Finder): Promise<string | undefined> {
  for (const [index, dependency] of source.dependencies.entries()) {
    const earlier = published.dependencies[index];
    if (!earlier || idOf(earlier) !== idOf(dependency)) return dependency.name;
    const before = earlier.constraint;
    if (!isDynamic(dependency.constraint) || isDynamic(before)) continue;
    if ((await find(dependency, dependency.constraint))?.revision !== before) return dependency.name;
  }
  // What a Debian package needs can change with the others' sources.
  return published.dependencies[source.dependencies.length]?.name;
}

/** The exception: what another tool published with a dynamic revision, which delivery pinned with an override. */
async function movedIndirectly(
  store: Store,
  source: Descriptor,
  published: Descriptor,
  find: Finder,
): Promise<string | undefined> {
  const pins = published.overrides.slice(0, published.overrides.length - source.overrides.length);
  if (pins.length === 0) return undefined;
  const { modules } = await store.resolve(source, find);
  return pins.find(({ patterns: { organisation, module: name }, constraint }) => {
    return modules.get(idOf({ organisation, name }))?.descriptor.revision !== constraint;
  })?.patterns.module;
}

/** How a module differs from its last build, given what its dependencies will be. */
export async function changeOf(
  store: Store,
  { descriptor, head, declaration, last }: SourceModule,
  find: Finder,
): Promise<string | undefined> {
  if (!last) return 'it is new';
  if (last.source.commit !== head.id) return 'its sources changed';
  const declared = declaration.changeSince(last);
  if (declared) return declared;
  const published = store.descriptor(last);
  const moved =
    (await movedDependency(descriptor, published, find)) ?? (await movedIndirectly(store, descriptor, published, find));
  return moved && `its dependency ${moved} changed`;
}
