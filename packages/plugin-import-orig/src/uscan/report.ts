const entities: Readonly<Record<string, string>> = { lt: '<', gt: '>', amp: '&', quot: '"' };

/** What one run of `uscan --dehs` said. */
export class Report {
  constructor(
    private readonly xml: string,
    readonly exitCode: number,
    private readonly stderr: string,
  ) {}

  get isEmpty(): boolean {
    return this.xml === '';
  }

  get isUpToDate(): boolean {
    return this.all('status').includes('up to date');
  }

  /** Why it fetched nothing. */
  get reason(): string {
    const said = ['errors', 'warnings', 'status'].map((element) => this.all(element).join('\n'));
    return said.find(Boolean) ?? this.stderr.trim();
  }

  all(element: string): string[] {
    return [...this.xml.matchAll(new RegExp(`<${element}>([^<]*)</${element}>`, 'g'))].map(([, text = '']) =>
      text.replace(/&(lt|gt|amp|quot);/g, (whole, name: string) => entities[name] ?? whole).trim(),
    );
  }
}
