import { basename } from 'node:path';
import { findInterpreter } from './inspect.ts';

/** A module or program that a script uses. */
export interface Need {
  readonly name: string;
  /** Patterns for where a package of its own would put it. */
  readonly files: readonly string[];
  /** Patterns for where the interpreter's packages would. */
  readonly bundled: readonly string[];
  /** The script asks whether it is there. */
  readonly isOptional?: boolean;
}

const all = (text: string, pattern: RegExp): string[] => [
  ...new Set([...text.matchAll(pattern)].map(([, name = '']) => name)),
];

const programNeed = (name: string): Need => ({
  name,
  files: ['/usr/bin', '/bin', '/usr/sbin', '/sbin'].map((place) => `${place}/${name}`),
  bundled: [],
});

/** Only what is not indented: the rest is usually tried, and done without. */
function perlNeeds(script: string): Need[] {
  const code = script.replace(/^=[a-z][^]*?(^=cut|$(?![^]))|^__(END|DATA)__[^]*/gm, '');
  const own = all(code, /^\s*package ([\w:]+)/gm);
  const modules = all(code, /^(?:use|require)[ \t]+([A-Z][\w:]*)(?=[ \t]*(?:[;('"\d]|qw|$))/gm);
  return modules
    .filter((name) => !own.includes(name))
    .map((name) => {
      const file = `${name.replaceAll('::', '/')}.pm`;
      const bundled = ['share/perl/5.*[0-9]', 'lib/*/perl/5.*[0-9]', 'lib/*/perl-base'].map(
        (place) => `/usr/${place}/${file}`,
      );
      return { name, files: [`/usr/share/perl5/${file}`, `/usr/lib/*/perl5/5.[0-9][0-9]/${file}`], bundled };
    });
}

const inPythonItself =
  /^(_\w+|array|atexit|binascii|builtins|cmath|errno|faulthandler|fcntl|gc|grp|itertools|marshal|math|posix|pwd|select|sys|syslog|time|unicodedata|zlib)$/;

function pythonNeeds(script: string): Need[] {
  const code = script.replace(/("""|''')[^]*?\1/g, '');
  const imported = all(code, /^import ([\w., ]+)/gm).flatMap((list) => list.split(','));
  const names = [...imported, ...all(code, /^from (\w[\w.]*) import /gm)].flatMap(
    (name) => /\w+/.exec(name)?.[0] ?? [],
  );
  return [...new Set(names)]
    .filter((name) => !inPythonItself.test(name))
    .map((name) => {
      const forms = [`${name}.py`, `${name}/__init__.py`, `${name}.cpython-*.so`];
      const within = (place: string): string[] => forms.map((form) => `/usr/lib/${place}/${form}`);
      const bundled = [...within('python3.[0-9][0-9]'), ...within('python3.[0-9][0-9]/lib-dynload')];
      return { name, files: within('python3/dist-packages'), bundled };
    });
}

function rubyNeeds(script: string): Need[] {
  return all(script, /^require[ (]['"]([\w/-]+)['"]/gm).map((name) => ({
    name,
    files: [`/usr/lib/ruby/vendor_ruby/${name}.rb`, `/usr/share/rubygems-integration/*/lib/${name}.rb`],
    bundled: [`/usr/lib/ruby/[0-9].[0-9].[0-9]/${name}.rb`, `/usr/lib/*/ruby/[0-9].[0-9].[0-9]/${name}.so`],
  }));
}

const inShellItself =
  /^(alias|break|builtin|case|cd|command|continue|declare|do|done|echo|elif|else|esac|eval|exec|exit|export|fi|for|function|getopts|hash|if|in|kill|let|local|mapfile|popd|printf|pushd|pwd|read|readarray|readonly|return|select|set|shift|shopt|source|test|then|time|trap|type|typeset|ulimit|umask|unalias|unset|until|wait|while)$/;

/** The libraries that it reads in, and the words in a command's place, once here-documents, comments, strings and the patterns of `case` are gone. */
function shellNeeds(script: string): Need[] {
  const code = script
    .replace(/<<-? ?\\?['"]?(\w+)['"]?[^]*?^\t*\1$/gm, '')
    .replace(/\\[^]|(?<!\S)#.*|'[^']*'|"(?:[^"\\]|\\[^])*"/g, (piece) =>
      piece.startsWith('"')
        ? `_${all(piece, /\$\((\w[\w.+-]*)/g)
            .map((name) => `$(${name} )`)
            .join('')}`
        : piece.startsWith('#')
          ? ''
          : '_',
    )
    .replace(/\(\([^\n]{0,200}?\)\)|\[\[[^\n]{0,200}?\]\]|=\([^()]*\)|^[^\n(]{1,200}\)/gm, '');
  const functions = [...all(code, /^\s*([\w.-]+) ?\(\)/gm), ...all(code, /^\s*function ([\w.-]+)/gm)];
  const asked = all(script, /(?:^|[`(;&|!]|\bif)[ \t]*(?:command -v|which|type|hash) ([\w.+-]+)/gm);
  const commands = all(
    code,
    /(?:^|[;|&`]|\$\()[ \t]*(?:(?:if|elif|then|else|do|while|until|exec|!)[ \t]+)*([a-z][a-z\d.+-]*)(?=[\s;|)`]|$)/gm,
  );
  const programs = commands
    .filter((name) => !functions.includes(name) && !inShellItself.test(name))
    .map((name) => ({ ...programNeed(name), isOptional: asked.includes(name) }));
  const libraries = all(script, /^[ \t]*(?:\.|source) ["']?(\/usr\/(?:share|lib)\/[\w./+-]+)["']?[ \t]*$/gm);
  return [...programs, ...libraries.map((name) => ({ name, files: [name], bundled: [] }))];
}

export function findNeeds(script: string): Need[] {
  const { path: interpreter = '', isKnown = true } = findInterpreter(script) ?? {};
  if (!isKnown) return [programNeed(basename(interpreter))];
  if (interpreter.endsWith('/perl')) return perlNeeds(script);
  if (interpreter.endsWith('/python3')) return pythonNeeds(script);
  if (interpreter.endsWith('/ruby')) return rubyNeeds(script);
  return /\/(|ba|da|k|z)sh$/.test(interpreter) ? shellNeeds(script) : [];
}
