#!/usr/bin/env bash
# `identify` names the build for the cache, and `install` makes it.
set -euo pipefail

# From here cargo does not see the toolchain file or cargo config of the repository being checked.
cd "$GITHUB_ACTION_PATH"
folder=$RUNNER_TEMP/speclint

# GitHub's hashFiles() sees only the workspace, and a ref such as `main` moves.
source_hash() {
  find Cargo.toml Cargo.lock src rules -type f -print0 | LC_ALL=C sort -z |
    xargs -0 git hash-object --no-filters -- | git hash-object --stdin
}

case $1 in
  identify)
    hash=$(source_hash)
    {
      # A binary from a newer runner image may need a newer C library.
      echo "key=speclint-${ImageOS:-$RUNNER_OS}-$RUNNER_ARCH-$hash"
      echo "folder=$folder"
      echo "binary=$folder/bin/speclint"
    } >>"$GITHUB_OUTPUT"
    ;;
  install)
    if ! command -v cargo >/dev/null; then
      echo "::error title=speclint::cargo is missing: install Rust first, or set the input 'binary'"
      exit 2
    fi
    cargo install --locked --force --path . --root "$folder" --target-dir "$RUNNER_TEMP/speclint-target"
    ;;
  *) exit 2 ;;
esac
