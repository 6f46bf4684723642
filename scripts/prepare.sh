#!/bin/sh
# Builds the packages after 'npm ci', and when npm installs them from git.
set -eu

# For 'npm install --global GIT-URL', npm wrongly prepares its temporary clone with --global too. It then leaves a
# link to the clone, which it will delete, where the package is to go, and installs no build tools.
if [ "${npm_config_global:-}" = true ]; then
  target=$(npm root --global)/gbp-ts
  case $(readlink "$target") in
    */tmp/git-clone*) rm "$target" && mkdir "$target" ;;
  esac
  [ -d node_modules/rolldown ] || npm ci --no-global --prefix . --include=dev --ignore-scripts
fi
npm run --no-global --prefix . build

# What npm packs from its temporary clone is installed, so the manual there takes its installed form.
case $PWD in
  */tmp/git-clone*) node scripts/install-docs.js . ;;
esac
