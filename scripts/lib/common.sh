# What every script needs first. Runs on the Bash 3.2 that macOS ships.
# shellcheck shell=bash

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."

TOOLS=$PWD/.tools
# shellcheck disable=SC2034 # Not every script uses it.
BIN=${CARGO_TARGET_DIR:-$PWD/target}/debug

say() { printf '\n==> %s\n' "$*" >&2; }

die() {
  printf 'error: %s\n' "$*" >&2
  exit 1
}

has() { command -v "$1" >/dev/null; }

# at_least HAVE WANT, for dotted versions.
at_least() { [[ $(printf '%s\n' "$1" "$2" | sort -t. -k1,1n -k2,2n -k3,3n | sed -n 1p) == "$2" ]]; }

running() { kill -0 "$1" 2>/dev/null; }

# stop PID [SIGNAL]: asks a child to end, and waits until it has.
stop() {
  kill -s "${2:-TERM}" "$1" 2>/dev/null || true
  wait "$1" 2>/dev/null || true
}
