import { createHash } from 'node:crypto';
import { idOf } from '../ivy/names.ts';
import { resolve, type Finder } from '../ivy/resolve.ts';
import { isDynamic } from '../ivy/revisions.ts';
import type { Descriptor } from '../ivy/types.ts';
import type { Store } from '../store/store.ts';
import type { IvyFile, SourceModule } from './types.ts';

/** A parent can change while the module's own commit stays, so a build's record keeps this. */
export function expandedDigest({ expanded }: IvyFile): string | undefined {
  return expanded && createHash('sha256').update(expanded).digest('hex');
}

/** Published revisions are static, so the direct dependencies tell all. That keeps planning linear. */
function movedDependency(source: Descriptor, published: Descriptor, find: Finder): string | undefined {
  return source.dependencies.find((dependency, index) => {
    const before = published.dependencies[index]?.constraint ?? '';
    if (!isDynamic(dependency.constraint) || isDynamic(before)) return false;
    return find(dependency, dependency.constraint)?.revision !== before;
  })?.name;
}

/** The exception: what another tool published with a dynamic revision, which delivery pinned with an override. */
function movedIndirectly(source: Descriptor, published: Descriptor, find: Finder): string | undefined {
  const pins = published.overrides.slice(0, published.overrides.length - source.overrides.length);
  if (pins.length === 0) return undefined;
  const { modules } = resolve(source, find);
  return pins.find(({ patterns: { organisation, module: name }, constraint }) => {
    return modules.get(idOf({ organisation, name }))?.descriptor.revision !== constraint;
  })?.patterns.module;
}

/** How a module differs from its last build, given what its dependencies will be. */
export function changeOf(
  store: Store,
  { descriptor, head, ivyFile, last }: SourceModule,
  find: Finder,
): string | undefined {
  if (!last) return 'it is new';
  if (last.source.commit !== head.id) return 'its sources changed';
  if (last.source.expanded !== expandedDigest(ivyFile)) return 'what its ivy.xml takes from other files changed';
  const published = store.descriptor(last);
  const moved = movedDependency(descriptor, published, find) ?? movedIndirectly(descriptor, published, find);
  return moved && `its dependency ${moved} changed`;
}
