# shellcheck shell=bash
# Finds the checkout, and fetches into it. Sourced by check.sh, which provides `workspace`.

# The root of the repository, or the workspace if there is none.
checkout=${workspace:?}

git() { GIT_TERMINAL_PROMPT=0 command git -C "$checkout" "$@"; }

is_shallow() { [[ $(git rev-parse --is-shallow-repository) == true ]]; }

commit_of() { git rev-parse --verify --quiet --end-of-options "$1^{commit}"; }

fetch() { git fetch --quiet --no-tags --no-recurse-submodules "$@"; }

# A full clone must not be made shallow.
fetch_tip() {
  if is_shallow; then fetch --depth=1 -- origin "$1"; else fetch -- origin "$1"; fi
}

ensure_commit() { commit_of "$1" >/dev/null || fetch_tip "$1"; }

cannot_fetch() {
  fail "could not fetch $1 from origin; if the checkout keeps no credentials, give it 'fetch-depth: 0'"
}

# Takes the repository around a path, or its superproject. It need not be at the workspace's root.
find_checkout() {
  local folder=$1 root
  until [[ -d $folder || $folder == . ]]; do folder=$(dirname -- "$folder"); done
  root=$(command git -C "$folder" rev-parse --show-toplevel 2>/dev/null) || return 0
  while [[ -n $root ]]; do
    checkout=$(cd "$root" && pwd -P)
    [[ $checkout != "$workspace" ]] || break
    root=$(git rev-parse --show-superproject-working-tree)
  done
}

# A shallow submodule lacks what another commit records for it. That is asked of the origin that the
# submodule already has, and speclint says so if it is still missing.
fetch_submodules_of() {
  local parent=$checkout record commit
  [[ -e $parent/.gitmodules ]] || return 0
  while IFS= read -r -d '' record <&4; do
    local checkout=$parent/${record#*$'\t'}
    commit=${record%%$'\t'*}
    commit=${commit##* }
    if [[ $record == 160000* && -e $checkout/.git ]] && ensure_commit "$commit"; then
      fetch_submodules_of "$commit"
    fi
  done 4< <(git ls-tree -r -d -z "$1")
}
