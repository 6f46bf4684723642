#!/bin/sh
# Copies the built packages, the manual, the man pages and the completions to where an installation has them.
# Usage, in the checkout: lay-out.sh NODE_MODULES SHARE
set -eu
modules=$1/@gbp-ts
share=$2
gbp() { GBP_CONF_FILES=/dev/null node_modules/.bin/gbp-ts "$@"; }

for package in packages/*; do
  install -D -m 644 -t "$modules/${package#*/}" "$package/package.json"
  cp -r "$package/dist" "$modules/${package#*/}"
done
cp -r packages/cli/bin "$modules/cli"
node scripts/install-docs.js "$share/doc/gbp-ts"
gbp man --output-dir "$share/man" >&2
install -d "$share/bash-completion/completions" "$share/zsh/vendor-completions" "$share/fish/vendor_completions.d"
gbp completion bash >"$share/bash-completion/completions/gbp-ts"
gbp completion zsh >"$share/zsh/vendor-completions/_gbp-ts"
gbp completion fish >"$share/fish/vendor_completions.d/gbp-ts.fish"
