import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { GbpError, listSome } from '@gbp-ts/core';
import { destinationsOf } from '../destinations/open.ts';
import { verifyDeliveries } from '../destinations/verify.ts';
import { choicesOf, type CommandContext } from '../project/choices.ts';
import { homesOf, projectFolder } from '../project/places.ts';
import type { Project } from '../project/project.ts';
import { findProjects, readArguments } from '../project/select.ts';
import { readReleaseRecords, type ReleaseRecord } from '../published/records.ts';
import { linkNames, linkTarget } from '../published/tree.ts';
import { verifyRecord, type Finding } from '../published/verify.ts';

const byTime = (left: ReleaseRecord, right: ReleaseRecord): number =>
  Date.parse(left.facts.time ?? '') - Date.parse(right.facts.time ?? '');

/** A script's releases, like snapshots, may share a file's name. Only the last to write it answers for it. */
function withoutSuperseded(records: readonly ReleaseRecord[]): ReleaseRecord[] {
  const owners = new Map(
    records.toSorted(byTime).flatMap((record) => [...record.files.keys()].map((path) => [path, record])),
  );
  return records.map((record) => ({
    ...record,
    files: new Map([...record.files].filter(([path]) => owners.get(path) === record)),
  }));
}

function danglingLinks(project: Project): Finding[] {
  const folder = projectFolder(project);
  const links = folder ? Object.values(linkNames).map((name) => join(folder.path, name)) : [];
  const dangling = links.filter((path) => linkTarget(path) && !existsSync(path));
  return dangling.map((path) => ({ path, status: 'missing', detail: 'the link leads nowhere' }));
}

export async function verify(context: CommandContext): Promise<void> {
  const choices = choicesOf(context);
  const args = readArguments(context, choices, true);
  const findings: (Finding & { package: string; version?: string })[] = [];
  for (const project of await findProjects(context, choices, args)) {
    const records = withoutSuperseded(homesOf(project).flatMap(readReleaseRecords));
    const [destinations, history] = [await destinationsOf(project), records.toSorted(byTime)];
    for (const record of records.filter(({ version }) => version === (args.version ?? version))) {
      const found = [
        ...(await verifyRecord(project, record)),
        ...(await verifyDeliveries(project, destinations, record, history.slice(history.indexOf(record) + 1))),
      ];
      findings.push(...found.map((finding) => ({ package: project.name, version: record.version, ...finding })));
    }
    findings.push(...danglingLinks(project).map((finding) => ({ package: project.name, ...finding })));
  }
  if (findings.length === 0) {
    const what = [args.name, args.version].filter(Boolean).join(' ');
    throw new GbpError(
      'nothing-to-verify',
      `No published file is recorded${what && ` for ${what}`}`,
      "See 'gbp release list'.",
    );
  }

  if (context.options.json) context.log.printJson(findings);
  else
    for (const { path, status, detail } of findings)
      context.log.print(`${path}: ${status}${detail ? ` (${detail})` : ''}`);
  const faults = findings.filter(({ status }) => status !== 'ok');
  if (faults.length === 0) return;
  if (faults.every(({ status }) => status === 'unavailable')) {
    throw new GbpError(
      'release-damaged',
      `The release is not available at ${listSome([...new Set(faults.map(({ path }) => path))])}`,
      "Mend what the lines marked 'unavailable' name, and verify again.",
    );
  }
  throw new GbpError(
    'release-damaged',
    `${faults.length} of ${findings.length} published files did not pass`,
    "Restore them from a backup. A signature also fails if its key is not in gpg's keyring or in --keyfile.",
  );
}
