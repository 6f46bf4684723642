import { closeSync, openSync, statSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { findProgram, GbpError, missingProgram, quoteShell, type Context } from '@gbp-ts/core';
import { umaskOf } from '../build/environment.ts';
import { compareReleases, parseReleasedFile } from '../formats/tarball-names.ts';
import { isGuarded, unversionedNames } from '../published/artifact.ts';
import { isPrerelease, usualVersion } from '../version/forms.ts';
import type { DestinationLine } from './lines.ts';
import {
  archiveScript,
  checkScript,
  defineSum,
  linkScript,
  retireScript,
  sumsScript,
  uploadScript,
} from './ssh-scripts.ts';
import type { Delivery, Destination, DestinationKind, Publication } from './types.ts';

/** As for scp, a relative path starts at the home folder there. */
const remotePath = (path: string): string => (path.startsWith('/') ? path : `./${path.replace(/^~(\/|$)/, '')}`);

class SshFolder implements Destination {
  readonly location: string;
  private readonly login: readonly string[];
  private readonly folder: string;
  private readonly archive: string | undefined;

  constructor(
    private readonly context: Context<unknown>,
    line: DestinationLine,
    private readonly umask: number,
  ) {
    const { port, archive } = line.options;
    const [, host, folder] =
      /^((?:[^-@:\s][^@:\s]*@)?(?:\[[\da-f:]+\]|\w[\w.-]*)):(?!\/\/)(.+)$/i.exec(line.target) ?? [];
    if (!host || !folder || !/^\d+$/.test(port ?? '0'))
      throw line.invalid('Write: ssh [USER@]HOST:FOLDER [port=NUMBER].');
    this.location = port ? `${line.target} (port ${port})` : line.target;
    this.login = [...(port ? ['-p', port] : []), '--', host.replace(/[[\]]/g, '')];
    this.folder = remotePath(folder);
    this.archive = archive && remotePath(archive);
  }

  async check(): Promise<void> {
    if (!findProgram('ssh', this.context.env)) throw missingProgram('ssh');
    await this.run(checkScript(this.folder));
  }

  async sums(_release: Publication, names: readonly string[]): Promise<Map<string, string>> {
    const output = await this.run(sumsScript([this.folder, this.archive ?? []].flat(), names));
    // A login script may print lines of its own.
    const sums = output.match(/(?<=^sum )(-|[\da-f]{64})$/gm) ?? [];
    if (sums.length !== names.length) throw this.failure('it did not print a SHA-256 sum for each file');
    return new Map(names.flatMap((name, index) => (sums[index] === '-' ? [] : [[name, sums[index] ?? '']])));
  }

  async deliver(delivery: Delivery): Promise<void> {
    const { files, name, version } = delivery;
    const same = files.filter(({ state }) => state === 'same').map((file) => file.name);
    const backup = `.releases/${encodeURIComponent(name)}/,${version}`;
    for (const file of files.filter((one) => one.state === 'different' && isGuarded(one)))
      await this.runInFolder(retireScript(file.name, backup, same));
    for (const file of files.filter(({ state }) => state !== 'same'))
      await this.runInFolder(uploadScript(file, (statSync(file.path).mode & 0o100) !== 0), file.path);
    if (delivery.isLatest) await this.makeLatest(delivery);
  }

  /** A machine that is new to the package has no records, so the folder has its say about what is the latest. */
  private async makeLatest({ files, prefix, version, isLatestForced }: Delivery): Promise<void> {
    const there = (await this.runInFolder('ls')).split('\n').flatMap((name) => parseReleasedFile(prefix, name) ?? []);
    const isHigher = (other: string): boolean =>
      usualVersion.test(other) && !isPrerelease(other) && compareReleases(other, version) > 0;
    if (!isLatestForced && there.some((file) => isHigher(file.version))) return;
    const older = there.filter((file) => compareReleases(file.version, version) < 0).map(({ name }) => name);
    const archive = this.archive?.startsWith('/')
      ? quoteShell(this.archive)
      : `"$start"/${quoteShell(this.archive ?? '')}`;
    const script = [
      ...linkScript(unversionedNames(files, version)),
      ...(this.archive && older.length > 0 ? archiveScript(older, archive) : []),
    ];
    if (script.length > 0) await this.runInFolder(script.join('; '));
  }

  private runInFolder(script: string, input?: string): Promise<string> {
    const folder = quoteShell(this.folder);
    return this.run(`umask 0${this.umask.toString(8)}; start=$PWD; mkdir -p ${folder}; cd ${folder}; ${script}`, input);
  }

  private async run(script: string, input?: string): Promise<string> {
    // The login shell there may not be a Bourne shell.
    const command = `sh -ec ${quoteShell(`${defineSum}; ${script}`)}`;
    const stdin = input === undefined ? 'ignore' : openSync(input, 'r');
    try {
      const { stdout, done } = this.context.start('ssh', ['-T', ...this.login, command], { stdin, check: false });
      const [output, { exitCode, stderr }] = await Promise.all([text(stdout), done]);
      if (exitCode !== 0) throw this.failure(stderr.trim() || `ssh ended with status ${exitCode}`);
      return output;
    } finally {
      if (stdin !== 'ignore') closeSync(stdin);
    }
  }

  private failure(reason: string): GbpError {
    return new GbpError(
      'ssh-destination-failed',
      `Cannot use ${this.location}: ${reason}`,
      "Check 'publish_to' in release.conf, and that ssh gives you a shell there.",
    );
  }
}

export const ssh: DestinationKind = {
  kind: 'ssh',
  options: ['port', 'archive'],
  open: (context, line, settings) => new SshFolder(context, line, umaskOf(settings, 'create') ?? 0),
};
