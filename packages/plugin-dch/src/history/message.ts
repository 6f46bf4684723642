/** Parts a message as git's `%s` and `%b` do. */
export function splitMessage(message: string): { subject: string; body: string } {
  const lines = message.split('\n');
  const next = (from: number, blank: boolean): number => {
    const index = lines.findIndex((line, at) => at >= from && /^[ \t\r]*$/.test(line) === blank);
    return index < 0 ? lines.length : index;
  };
  const start = next(0, false);
  const end = next(start, true);
  const subject = lines.slice(start, end).map((line) => line.trimEnd());
  return { subject: subject.join(' '), body: lines.slice(next(end, false)).join('\n') };
}
