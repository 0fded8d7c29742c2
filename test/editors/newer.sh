#!/usr/bin/env bash
# Runs the editors' tests with versions newer than Debian 12 has. docs/editors.md says what it needs.
set -euo pipefail
cd "$(dirname "$0")/../.."
cache=$PWD/node_modules/.cache/editors

# Usage: test_with SUITE TESTS PACKAGE...
test_with() {
  local suite=$1 tests=$2 editor
  shift 2
  if [[ ! -e $cache/$suite/unpacked ]]; then
    test/editors/unpack.sh "$suite" "$cache/$suite" "$@"
    touch "$cache/$suite/unpacked"
  fi
  for editor in "$cache/$suite"/bin/*; do "$editor" --version | sed -n 1p; done
  # With CI=true, a test whose program is absent fails.
  CI=true PATH=$cache/$suite/bin:$PATH npx vitest run "$tests"
}

npm run --silent build
test_with trixie test/editors neovim emacs-nox elpa-lsp-mode elpa-flycheck
test_with sid test/editors/neovim neovim
