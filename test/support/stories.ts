import { quoteShell } from '@gbp-ts/core';

/** A part of a guide that runs in one sandbox and one shell. */
interface Story {
  readonly fixture: string;
  readonly line: number;
  script: string;
}

const piece =
  /<!-- *(?<directive>fixture|setup|file|append|not run):(?<value>[^]*?)-->|^(?<indent> *)```(?<language>\w*)\n(?<body>[^]*?)^ *```/gm;

function writing(path: string, content: string, redirection: string) {
  return `mkdir -p "$(dirname ${path})"; printf %s ${quoteShell(content)} ${redirection} ${path}`;
}

/**
 * Reads the commands of a Markdown page, as its comments direct:
 * `fixture: NAME` starts a story, and `setup: COMMANDS` adds hidden commands to it.
 * Before a fenced block, `file: PATH` and `append: PATH` save the block, and `not run: REASON` skips it.
 */
export function readStories(markdown: string): Story[] {
  const stories: Story[] = [];
  let pending: { directive: string; value: string } | undefined;
  for (const { groups = {}, index } of markdown.matchAll(piece)) {
    const line = markdown.slice(0, index).split('\n').length;
    const add = (commands: string) => {
      const story = stories.at(-1);
      if (!story) throw new Error(`Line ${line} has commands, and no <!-- fixture: NAME --> comes before it`);
      story.script += `${commands}\n`;
    };
    const { directive, language, indent } = groups;
    const value = groups.value?.trim();
    if (directive === 'fixture') stories.push({ fixture: value, line, script: '' });
    else if (directive === 'setup') add(value);
    else if (directive) pending = { directive, value };
    else {
      const body = groups.body.replace(new RegExp(`^${indent}`, 'gm'), '');
      if (pending?.directive === 'file') add(writing(pending.value, body, '>'));
      else if (pending?.directive === 'append') add(writing(pending.value, body, '>>'));
      else if (language === 'sh' && !pending) add(body);
      pending = undefined;
    }
  }
  return stories;
}
