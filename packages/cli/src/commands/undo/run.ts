import { join } from 'node:path';
import { formatColumns, listSome, lstatIfPresent, type Context, type RefUpdate } from '@gbp-ts/core';
import { loadOperations, type Operation, type Reversal } from '@gbp-ts/core/host';

type UndoContext = Context<{ readonly list: boolean; readonly force: boolean; readonly json: boolean }>;

function localTime(time: string | undefined): string {
  if (!time) return '';
  const shifted = new Date(Date.parse(time) - new Date(time).getTimezoneOffset() * 60_000);
  return shifted.toISOString().slice(0, 16).replace('T', ' ');
}

function list({ log, options }: UndoContext, operations: readonly Operation[]): void {
  const rows = operations.map(({ time, state, command }) => [localTime(time), state, command.replaceAll('\n', ' ')]);
  if (options.json) log.printJson({ operations }, { nulls: true });
  else if (rows.length > 0) log.print(formatColumns(rows).join('\n'));
  else log.info('No command has changed this repository yet');
}

function describe({ ref, from, to }: RefUpdate): string {
  const name = ref.replace(/^refs\/heads\/(.*)/, "the branch '$1'").replace(/^refs\/tags\/(.*)/, "the tag '$1'");
  if (!to) return `Deleted ${name}`;
  return from ? `Moved ${name} from ${from.slice(0, 7)} to ${to.slice(0, 7)}` : `Restored ${name} at ${to.slice(0, 7)}`;
}

function report({ log, effects, repository }: UndoContext, direction: 'undo' | 'redo', reversal: Reversal): void {
  const { operation, refs, files, irreversible } = reversal;
  if (effects.dryRun) {
    log.info(`Would ${direction} '${operation.command}'`);
  } else {
    for (const update of refs) log.info(describe(update));
    const restored = files.filter((file) => lstatIfPresent(join(repository.root, file)));
    const removed = files.filter((file) => !restored.includes(file));
    if (restored.length > 0) log.info(`Restored ${listSome(restored)}`);
    if (removed.length > 0) log.info(`Removed ${listSome(removed)}`);
    log.info(
      direction === 'undo' ? `Undid '${operation.command}'; 'gbp redo' brings it back` : `Redid '${operation.command}'`,
    );
  }
  if (irreversible.length > 0)
    log.warn(`These steps of it cannot be taken back: ${listSome(irreversible.map((text) => `'${text}'`))}`);
}

export async function run(context: UndoContext, direction: 'undo' | 'redo'): Promise<void> {
  const { options, repository, log, effects } = context;
  const { listOperations, reverse } = await loadOperations();
  if (options.list) {
    list(context, listOperations(repository));
    return;
  }
  const left = await repository.currentBranch();
  const reversal = await reverse(context, { direction, force: options.force });
  const reached = await repository.currentBranch();
  if (reached !== left) log.info(reached ? `Switched to '${reached}'` : 'Detached HEAD');
  report(context, direction, reversal);
  if (options.json) log.printJson({ ...reversal, dryRun: effects.dryRun }, { nulls: true });
}
