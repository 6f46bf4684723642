/** All up to the second line of equals signs, without such lines. A text that has no second one is taken whole. */
export function newestNews(text: string): string {
  const kept: string[] = [];
  let separators = 0;
  for (const line of text.split('\n')) {
    if (!/^={3,}$/.test(line.trim())) kept.push(line.trimEnd());
    else if (++separators === 2) break;
  }
  return kept.join('\n').replace(/^\n+/, '').trimEnd();
}
