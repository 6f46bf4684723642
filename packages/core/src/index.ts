export type { Config, Setting } from './config/config.ts';
export { describePlace, parseIni, type IniEntry } from './config/ini.ts';
export { parseList } from './config/list.ts';
export { isInWorkTree } from './config/work-tree.ts';
export type { Effects, IndexEntry, Integration, RefUpdate } from './effects/types.ts';
export { checkAll, errorCode, errorMessage, GbpError, Problems, throwProblems, usageError } from './errors.ts';
export {
  expandPath,
  isDirectory,
  isWritableFolder,
  lstatIfPresent,
  namesIn,
  readIfPresent,
  readJsonRecord,
  sha256File,
} from './files.ts';
export { readLimit, type Limit } from './limits.ts';
export type { Logger } from './log/logger.ts';
export { withProgress, type Amount } from './log/progress.ts';
export { parseBoolean } from './options/convert.ts';
export { isSafeMode } from './options/resolve.ts';
export { shared } from './options/shared.ts';
export type * from './options/types.ts';
export type * from './plugin/commands.ts';
export { defineCommand, definePlugin } from './plugin/define.ts';
export type * from './plugin/types.ts';
export { findProgram, missingProgram, requireProgram } from './process/programs.ts';
export type * from './process/types.ts';
export { backupRef } from './repository/backup.ts';
export { readableBranch } from './repository/branches.ts';
export { adviseOnMissingBranch, type BranchAdvice, type MissingBranch } from './repository/advice/branches.ts';
export { explainChanges, type ChangeAdvice } from './repository/advice/changes.ts';
export { hasRemote } from './repository/advice/remotes.ts';
export { explainDetachedHead, type Advice } from './repository/advice/stopped.ts';
export { holdsOnlyPackaging } from './repository/packaging-only.ts';
export {
  debianBranch,
  requireCleanTree,
  requireDebianBranch,
  requireNotCheckedOutElsewhere,
  requireValidRef,
} from './repository/checks.ts';
export { quoteGitPath } from './repository/quote.ts';
export type * from './repository/types.ts';
export { requireNothingUnfinished } from './repository/unfinished.ts';
export { decodeText, splitNul, utf8OrLatin1 } from './text/decode.ts';
export { formatColumns, formatTemplate, listSome } from './text/format.ts';
export { quoteShell, splitShell } from './text/shell.ts';
export { nearest } from './text/suggest.ts';
