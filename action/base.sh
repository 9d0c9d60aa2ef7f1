# shellcheck shell=bash
# Finds and fetches what to compare with. Sourced by check.sh, which provides `say`, `fail` and `checkout`.
# Results are variables, because bash 3.2 does not stop at a failure inside $(...).

base=''
# The commit that annotations are shown on, where it is not the one checked out.
annotated=''

git() { GIT_TERMINAL_PROMPT=0 command git -C "${checkout:?}" "$@"; }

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

# Where the history is cut between the two tips and a common ancestor, a nearer one may be hidden.
is_cut_before() {
  local ancestor=$1 tip=$2 boundary
  is_shallow || return 1
  boundary=$(git rev-parse --git-path shallow)
  git rev-list HEAD "$tip" "^$ancestor" | (cd "$checkout" && grep -Fxf "$boundary" >/dev/null)
}

# Leaves `base` empty when the histories are unrelated.
use_merge_base() {
  local tip=$1 depth
  for depth in --depth=16 --depth=256 --depth=4096 --unshallow; do
    if base=$(git merge-base HEAD "$tip") && ! is_cut_before "$base" "$tip"; then return; fi
    is_shallow || break
    fetch "$depth" -- origin "$(commit_of HEAD)" "$tip" || cannot_fetch "the history of $tip"
  done
  base=$(git merge-base HEAD "$tip") || base=''
}

use_branch() {
  local tip
  # In a shallow clone a remote branch can only be left over from an earlier job.
  if is_shallow || ! tip=$(commit_of "refs/remotes/origin/$1"); then
    fetch_tip "refs/heads/$1" || cannot_fetch "the branch $1"
    tip=$(commit_of FETCH_HEAD)
  fi
  use_merge_base "$tip"
}

use_input() {
  local name=${1#origin/} tip
  if tip=$(commit_of "$1" || commit_of "origin/$1"); then
    :
  # The format check keeps the name from being read as a refspec that writes to a ref.
  elif git check-ref-format "refs/$name" && fetch_tip "$name"; then
    tip=$(commit_of FETCH_HEAD)
  else
    # `HEAD~2` or a short id cannot be asked for by name.
    if is_shallow; then fetch --unshallow -- origin "$(commit_of HEAD)" || cannot_fetch 'the history'; fi
    tip=$(commit_of "$1") || fail "the base '$1' is neither a path nor a revision of this repository"
  fi
  use_merge_base "$tip"
  base=${base:-$tip}
}

# Prints the first parent of HEAD if HEAD is GitHub's trial merge of the pull request.
merged_into() {
  local parents first second
  # In a depth-1 checkout only the raw commit still names its parents.
  parents=$(git cat-file commit HEAD | sed -n '1,/^$/s/^parent //p' | tr '\n' ' ')
  read -r first second <<<"$parents"
  if [[ -n $second && $second == "${EVENT_PULL_REQUEST_HEAD:-}" ]]; then echo "$first"; fi
}

use_push() {
  # All zeros stand for a new branch.
  if [[ ${EVENT_BEFORE:-} == *[!0]* ]]; then
    if ensure_commit "$EVENT_BEFORE"; then
      base=$EVENT_BEFORE
      return
    fi
    # A forced push can drop the commit. Any other failure must not pass as "nothing breaks".
    git ls-remote origin HEAD >/dev/null || cannot_fetch "$EVENT_BEFORE"
    say warning "$EVENT_BEFORE, the commit before this push, is gone, so the branch counts as new"
  fi
  if [[ -n ${EVENT_DEFAULT_BRANCH:-} && $GITHUB_REF != "refs/heads/$EVENT_DEFAULT_BRANCH" ]]; then
    use_branch "$EVENT_DEFAULT_BRANCH"
  fi
}

find_base() {
  local target
  if ! commit_of HEAD >/dev/null; then
    [[ -e ${INPUT_BASE:-} ]] || fail 'there is no git checkout to find the base in; run actions/checkout first'
    base=$INPUT_BASE
    return
  fi
  target=$(merged_into)
  if [[ -n $target ]]; then
    annotated=$EVENT_PULL_REQUEST_HEAD
    ensure_commit "$annotated" || cannot_fetch "$annotated"
  fi
  if [[ -e ${INPUT_BASE:-} ]]; then
    base=$INPUT_BASE
  elif [[ -n ${INPUT_BASE:-} ]]; then
    use_input "$INPUT_BASE"
  elif [[ -n $target ]]; then
    base=$target
    ensure_commit "$base" || cannot_fetch "$base"
  elif [[ -n ${GITHUB_BASE_REF:-} ]]; then
    use_branch "$GITHUB_BASE_REF"
  elif [[ $GITHUB_EVENT_NAME == push || $GITHUB_EVENT_NAME == merge_group ]]; then
    use_push
  fi
}
