import { isChange, type ConfigStep, type FileStep, type IndexStep } from '../effects/steps.ts';
import type { RefUpdate } from '../effects/types.ts';
import { emptyTree } from '../repository/open.ts';
import type { Repository } from '../repository/types.ts';
import type { ReadEntry } from './log.ts';

interface AtTree {
  /** What the operation had checked out or committed by then, if anything. */
  readonly tree: string | undefined;
}

export interface FileChange extends AtTree {
  readonly path: string;
  readonly first: FileStep;
  readonly last: FileStep;
}

/** What the steps of an operation come to: for each thing, its first state and its last. */
export interface Net {
  /** The entry that tells where the operation left HEAD. */
  readonly last: ReadEntry;
  readonly refs: Map<string, RefUpdate>;
  /** The commits that it made. */
  readonly fresh: Set<string>;
  /** What somebody else put on its refs between two of its steps. */
  readonly foreign: { readonly ref: string; readonly id: string }[];
  readonly files: Map<string, FileChange>;
  readonly directories: string[];
  readonly indexes: (IndexStep & AtTree)[];
  readonly config: Map<string, ConfigStep>;
  readonly notes: Set<string>;
  head?: { readonly from: string; readonly to: string };
  trees?: { readonly from: string; readonly to: string };
  hasCommit?: true;
}

export function netOf(repository: Repository, entries: readonly ReadEntry[]): Net {
  const last = entries.at(-1);
  if (!last) throw new TypeError('An operation has at least one entry');
  const lists = { foreign: [], directories: [], indexes: [] };
  const net: Net = {
    last,
    ...lists,
    refs: new Map(),
    fresh: new Set(),
    files: new Map(),
    config: new Map(),
    notes: new Set(),
  };
  const checkOut = (from: string, to: string): void => void (net.trees = { from: net.trees?.from ?? from, to });

  for (const step of entries.flatMap(({ steps }) => steps)) {
    const tree = net.trees?.to;
    if (step.kind === 'note') net.notes.add(step.text);
    if (!isChange(step) || step.kind === 'integration') continue;
    if (step.kind === 'directory') {
      net.directories.push(step.path);
    } else if (step.kind === 'file') {
      net.files.set(step.path, { path: step.path, first: step, tree, ...net.files.get(step.path), last: step });
    } else if (step.kind === 'config') {
      net.config.set(step.key, { ...step, from: (net.config.get(step.key) ?? step).from });
    } else if (step.kind === 'refs') {
      for (const id of step.fresh ?? []) net.fresh.add(id);
      for (const { ref, from, to } of step.updates) {
        const earlier = net.refs.get(ref);
        if (earlier && from && ![earlier.from, earlier.to].includes(from)) net.foreign.push({ ref, id: from });
        net.refs.set(ref, { ref, from: earlier ? earlier.from : from, to });
        if (step.subject === undefined || !to || to === from) continue;
        net.hasCommit = true;
        checkOut(from ?? emptyTree(repository), to);
      }
    } else if (step.root === repository.root) {
      if (step.kind === 'index') net.indexes.push({ ...step, tree });
      else if (step.kind === 'tree') checkOut(step.from, step.to);
      else net.head = { from: net.head?.from ?? step.from, to: step.to };
    }
  }
  return net;
}
