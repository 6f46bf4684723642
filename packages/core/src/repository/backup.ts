/** The ref that keeps a branch's old tip when a command drops commits from it. */
export function backupRef(branch: string, tip: string): string {
  return `refs/gbp/backup/${branch}-${tip.slice(0, 12)}`;
}
