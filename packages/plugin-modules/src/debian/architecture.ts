import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Context } from '@gbp-ts/core';

/** What dpkg knows about architectures. */
export class Architectures {
  private constructor(
    /** This machine's. */
    readonly native: string,
    /** Lines such as `base-gnu-hurd-<cpu> hurd-<cpu>`. */
    private readonly table: readonly (readonly string[])[],
  ) {}

  static async load(context: Context<unknown>): Promise<Architectures> {
    const dpkg = context.start('dpkg', ['--print-architecture'], { stdin: 'ignore' });
    const [output] = await Promise.all([dpkg.stdout.toArray(), dpkg.done]);
    const text = readFileSync(join(context.env.DPKG_DATADIR ?? '/usr/share/dpkg', 'tupletable'), 'utf8');
    const lines = text.split('\n').filter((line) => /^\w/.test(line));
    return new Architectures(
      output.join('').trim(),
      lines.map((line) => line.split(/\s+/)),
    );
  }

  /** Whether a name or a wildcard, such as `linux-any`, covers the architecture. */
  covers(wildcard: string, architecture: string): boolean {
    if (wildcard === architecture || wildcard === 'any') return true;
    const parts = wildcard.split('-');
    const wanted = parts.includes('any') ? ['any', 'any', 'any', ...parts].slice(-4) : this.tupleOf(wildcard);
    const tuple = this.tupleOf(architecture);
    return wanted.length === 4 && wanted.every((part, index) => part === 'any' || part === tuple[index]);
  }

  /** Its ABI, C library, kernel and processor. */
  private tupleOf(written: string): string[] {
    const name = written.replace(/^linux-/, '');
    const cpu = name.slice(name.lastIndexOf('-') + 1);
    const exact = this.table.find(([, known]) => known === name);
    const [tuple] = exact ?? this.table.find(([, known]) => known?.replace('<cpu>', cpu) === name) ?? [];
    return tuple?.replace('<cpu>', cpu).split('-') ?? [];
  }
}
