import { GbpError } from '../errors.ts';

/** One stanza of a control file. Field names match in any letter case. */
export class Paragraph {
  private readonly values: ReadonlyMap<string, string>;

  /**
   * @param place The file and line where it starts, for messages.
   * @param fields In order, and as spelt.
   */
  constructor(
    readonly place: string,
    readonly fields: readonly (readonly [name: string, value: string])[],
  ) {
    this.values = new Map(fields.map(([name, value]) => [name.toLowerCase(), value]));
  }

  /** Lines are joined by `\n`, each without the first space that marks it as a continuation. */
  get(name: string): string | undefined {
    return this.values.get(name.toLowerCase());
  }

  require(name: string): string {
    const value = this.get(name);
    if (value) return value;
    throw new GbpError('missing-field', `${this.place}: there is no ${name} field`, 'Add the field.');
  }

  /** The lines of a field such as `Files`, trimmed, without empty ones. */
  lines(name: string): string[] {
    return this.split(name, '\n');
  }

  /** The items of a field such as `Build-Depends`, on one line each. */
  list(name: string): string[] {
    return this.split(name, ',').map((item) => item.replace(/\s+/g, ' '));
  }

  private split(name: string, separator: string): string[] {
    return (this.get(name) ?? '')
      .split(separator)
      .map((item) => item.trim())
      .filter(Boolean);
  }
}
