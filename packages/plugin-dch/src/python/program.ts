/** Python looks for modules in the current directory first, where a repository's own `re.py` or `json.py` would run. */
const prelude = 'import sys; sys.path = [path for path in sys.path if path]\n';

/** The arguments for `python3` to run a script. */
export function pythonArguments(script: string): string[] {
  return ['-B', '-c', prelude + script];
}

export function lastLine(text: string): string {
  return text.trimEnd().split('\n').at(-1) ?? '';
}
