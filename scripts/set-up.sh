#!/bin/sh
# Installs what the demo, the tests or the benchmarks lack: Debian packages, then npm packages.
# Usage: set-up.sh demo|test|bench
set -eu
cd "$(dirname "$0")/.."

missing=
for package in $(sed 's/#.*//' scripts/debian-packages/demo "scripts/debian-packages/$1" | sort -u); do
  dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed || missing="$missing $package"
done

if [ -n "$missing" ]; then
  echo "Installing these Debian packages with apt-get:$missing"
  as_root=env
  [ "$(id -u)" = 0 ] || as_root='sudo env'
  $as_root apt-get update -qq
  $as_root DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends $missing
fi

if [ ! -x node_modules/.bin/gbp-ts ] || [ -n "$(find package-lock.json -newer node_modules/.package-lock.json -mmin +0)" ]; then
  echo 'Installing the npm packages'
  npm ci
fi
