import { GbpError, type Context } from '@gbp-ts/core';

// Each script reads lines of "candidate<TAB>description", or one line ":file" or ":directory".

const bash = (name: string, action: string): string => `${action}() {
  local line=\${COMP_LINE:0:COMP_POINT} words candidate
  read -ra words <<<"$line"
  [[ $line == *[[:space:]] ]] && words+=('')
  # Bash breaks words at = and :, and replaces only the last piece.
  local kept=\${words[-1]%"$2"}
  COMPREPLY=()
  while IFS=$'\\t' read -r candidate _; do
    case $candidate in
      :file) compopt -o default ;;
      :directory) compopt -o dirnames ;;
      *) printf -v candidate %q "\${candidate#"$kept"}" && COMPREPLY+=("$candidate") ;;
    esac
  done < <(command ${name} completion candidates -- "\${words[@]:1}" 2>/dev/null)
  [[ \${COMPREPLY[0]-} == *= ]] && compopt -o nospace
  return 0
}
complete -F ${action} ${name}`;

const zsh = (name: string, action: string): string => `#compdef ${name}
${action}() {
  local line
  local -a plain open
  for line in "\${(@f)$(command ${name} completion candidates -- "\${(@Q)words[2,CURRENT]}" 2>/dev/null)}"; do
    case $line in
      :file) compset -P '--*='; _files; return ;;
      :directory) compset -P '--*='; _files -/; return ;;
      --[^=]#=$'\\t'*) open+=("\${line/$'\\t'/:}") ;;
      ?*) plain+=("\${\${line//:/\\\\:}/$'\\t'/:}") ;;
    esac
  done
  _describe -t candidates ${name} plain -- open -S ''
}
if [[ $funcstack[1] == _${name} ]]; then ${action} "$@"; else compdef ${action} ${name}; fi`;

const fish = (name: string, action: string): string => `function ${action}
    set -l current (commandline -ct)
    set -l words (commandline -opc)
    set -l flag (string match -r -- '^--[^=]*=' "$current")
    set -l path (string replace -r -- '^--[^=]*=' '' "$current")
    for line in (command ${name} completion candidates -- $words[2..] "$current" 2>/dev/null)
        switch $line
            case :file
                printf '%s\\n' "$flag"(__fish_complete_path "$path")
            case :directory
                printf '%s\\n' "$flag"(__fish_complete_directories "$path")
            case '*'
                printf '%s\\n' $line
        end
    end
end
complete -c ${name} -f -a '(${action})'`;

const scripts = new Map(Object.entries({ bash, zsh, fish }));

export function run({ args, log, program }: Context): void {
  const script = scripts.get(args.join(' '));
  if (!script) throw new GbpError('usage', 'Name one shell', 'Write bash, zsh or fish.', { exitCode: 2 });
  log.print(script(program, `__${program.replace('-', '_')}_complete`));
}
