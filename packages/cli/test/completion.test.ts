import { describe, expect, test } from 'vitest';
import { createPackage, sandbox, type Sandbox } from '../../../test/support/sandbox.ts';

/** Types each line and a tab into a real interactive shell, and prints what the line has become. */
const typist = `
import os, pty, re, sys
pid, terminal = pty.fork()
if pid == 0:
    os.execvp('sh', ['sh', '-c', sys.argv[1]])
def read_until(pattern):
    seen = b''
    while not (match := re.search(pattern, seen)):
        seen += os.read(terminal, 4096)
    return match
for line in sys.argv[2:]:
    read_until(b'READY')
    os.write(terminal, line.encode() + b'\\t\\x01show \\n')
    print(read_until(b'<<(.*)>>').group(1).decode(), flush=True)
    os.write(terminal, b'ready\\n')
`;

const functions = `show() { printf '<''<%s>''>\\n' "$*"; }; ready() { echo REA''DY; }; ready`;

async function typeInto(box: Sandbox, shell: string, lines: string[]) {
  const { exitCode, output, stdout } = await box.run('python3', ['-c', typist, shell, ...lines], {
    env: { TERM: 'vt100' },
  });
  expect(exitCode, output).toBe(0);
  return stdout.trimEnd().split('\n');
}

const shells: Record<string, (box: Sandbox, lines: string[]) => Promise<string[]>> = {
  bash(box, lines) {
    box.write(`${box.home}/rc`, `source <(gbp completion bash)\n${functions}\n`);
    return typeInto(box, 'exec bash --rcfile ~/rc -i', lines);
  },
  zsh(box, lines) {
    const setUp = 'bindkey -e; fpath=(~/functions $fpath); autoload compinit; compinit -u -D';
    box.write(`${box.home}/.zshrc`, `${setUp}\n${functions}\n`);
    box.sh('mkdir ~/functions; gbp completion zsh >~/functions/_gbp');
    return typeInto(box, 'exec zsh -d -i', lines);
  },
  async fish(box, lines) {
    const script = `gbp completion fish | source
      for line in $argv; echo (string replace -r '\\S*$' '' -- $line)(complete -C $line | cut -f1); end`;
    box.write(`${box.home}/.config/fish/completions/gbp.fish`, '');
    return (await box.run('fish', ['-c', script, ...lines])).stdout.trimEnd().split('\n');
  },
};

const completions = {
  'gbp import-o': 'gbp import-orig',
  'gbp help buildp': 'gbp help buildpackage',
  'gbp plugin tr': 'gbp plugin trust',
  'gbp pq reb': 'gbp pq rebase',
  'gbp buildpackage --git-no-pristine-tar-c': 'gbp buildpackage --git-no-pristine-tar-commit',
  'gbp dch --debian-br': 'gbp dch --debian-branch=',
  'gbp dch --debian-branch=ups': 'gbp dch --debian-branch=upstream',
  'gbp dch --debian-branch odd': 'gbp dch --debian-branch odd$(true)',
  'gbp dch --since=debian/': 'gbp dch --since=debian/1.0-1',
  'gbp import-orig --merge-mode=re': 'gbp import-orig --merge-mode=replace',
  'gbp import-orig src/nu': 'gbp import-orig src/numbers.txt',
  'gbp buildpackage --git-export-dir=sr': 'gbp buildpackage --git-export-dir=src',
};

describe.each(Object.keys(shells))('%s', (shell) => {
  test('completes commands, options, values, branches, tags and paths', async () => {
    const box = sandbox();
    createPackage(box);
    box.git('branch', 'odd$(true)');
    const completed = await shells[shell](box, Object.keys(completions));
    expect(completed.map((line) => line.replace(/\/$/, ''))).toEqual(Object.values(completions));
  });
});

test('under the name gbp-ts, the script is for gbp-ts alone', () => {
  const box = sandbox();
  expect(box.sh(`ln -s gbp ${box.bin}/gbp-ts; source <(gbp-ts completion bash); complete -p`)).toMatch(/^.* gbp-ts$/);
});
