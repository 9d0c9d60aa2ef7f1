# shellcheck shell=bash
# Finds and fetches what to compare with. Sourced by check.sh, after log.sh and checkout.sh.
# Results are variables, because bash 3.2 does not stop at a failure inside $(...).

# A commit, or else a file or folder.
base=''
base_path=''
# What is compared with the base: the checkout, or a pull request that is not checked out.
head=HEAD
# The commit that annotations are shown on, where it is not the one checked out.
annotated=''

# Where the history is cut between the two tips and a common ancestor, a nearer one may be hidden.
is_cut_before() {
  local ancestor=$1 tip=$2 boundary
  is_shallow || return 1
  boundary=$(git rev-parse --git-path shallow)
  git rev-list "$head" "$tip" "^$ancestor" | (cd "${checkout:?}" && grep -Fxf "$boundary" >/dev/null)
}

# Leaves `base` empty when the histories are unrelated.
use_merge_base() {
  local tip=$1 depth
  for depth in --depth=16 --depth=256 --depth=4096 --unshallow; do
    if base=$(git merge-base "$head" "$tip") && ! is_cut_before "$base" "$tip"; then return; fi
    is_shallow || break
    fetch "$depth" -- origin "$(commit_of "$head")" "$tip" || cannot_fetch "the history of $tip"
  done
  base=$(git merge-base "$head" "$tip") || base=''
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
  [[ $1 != *..* ]] || fail "the base '$1' is no path, and cannot be a range; name only its start"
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

# A depth-1 checkout has no other branches and no tags, so origin is asked too.
refuse_if_also_revision() {
  local name=${1#origin/} found
  git check-ref-format "refs/$name" || return 0
  found=$(git show-ref "refs/tags/$1" "refs/heads/$1" "refs/remotes/origin/$name" ||
    git ls-remote origin "refs/tags/$1" "refs/heads/$name" 2>/dev/null) ||
    say warning "origin cannot be asked if '$1' is a branch too; write './$1' to mean the path"
  read -r _ found <<<"$found"
  found=${found/#refs\/remotes\/origin\//refs/heads/}
  [[ -z $found ]] || fail "the base '$1' is both a path and a revision; write './$1' or '$found'"
}

# Only git objects are fetched. Nothing of the pull request is checked out, run or taken as config.
read_pull_request_from_git() {
  head=$EVENT_PULL_REQUEST_HEAD
  ensure_commit "$head" || cannot_fetch "$head"
}

# The checkout can be of the target branch, which would be compared with itself.
use_target_branch() {
  use_branch "$GITHUB_BASE_REF"
  local proposed=${EVENT_PULL_REQUEST_HEAD:-}
  if [[ $head != HEAD || $base != "$(commit_of HEAD)" || -z $proposed || $proposed == "$base" ]]; then
    return
  elif ensure_commit "$proposed"; then
    head=$proposed
    use_branch "$GITHUB_BASE_REF"
  else
    say warning 'the checkout has nothing of the pull request, so that is not compared'
  fi
}

# Whether the author of the pull request can have written a file. The checked repository must be at a
# commit of the target, because a branch that is checked out by name may have moved since the event.
comes_from_pull_request() {
  local checked=$checkout
  local checkout='' head=HEAD base=''
  find_checkout "$1"
  if [[ -z $checkout || $(commit_of HEAD) == "${GITHUB_SHA:-}" ]]; then
    return 1
  elif [[ $checkout == "$checked" ]]; then
    use_branch "$GITHUB_BASE_REF"
    [[ $base != "$(commit_of HEAD)" ]]
  else
    [[ $(commit_of HEAD) == "$EVENT_PULL_REQUEST_HEAD" || -n $(merged_into) ]]
  fi
}

find_base() {
  local target
  if [[ -e ${INPUT_BASE:-} ]]; then base_path=$INPUT_BASE; fi
  if ! commit_of HEAD >/dev/null; then
    [[ -n $base_path ]] ||
      fail "there is no git checkout around the first of 'paths'; run actions/checkout first"
    return
  fi
  target=$(merged_into)
  if [[ -n $target ]]; then
    annotated=$EVENT_PULL_REQUEST_HEAD
    ensure_commit "$annotated" || cannot_fetch "$annotated"
  elif [[ $GITHUB_EVENT_NAME == pull_request_target &&
    $(commit_of HEAD) != "${EVENT_PULL_REQUEST_HEAD:-}" ]]; then
    [[ -z $base_path ]] ||
      fail "with a path as 'base', the pull request must be checked out; use the event pull_request"
    read_pull_request_from_git
  fi

  if [[ -n $base_path ]]; then
    refuse_if_also_revision "$base_path"
  elif [[ -n ${INPUT_BASE:-} ]]; then
    use_input "$INPUT_BASE"
  elif [[ -n $target ]]; then
    base=$target
    ensure_commit "$base" || cannot_fetch "$base"
  elif [[ -n ${GITHUB_BASE_REF:-} ]]; then
    use_target_branch
  elif [[ $GITHUB_EVENT_NAME == push || $GITHUB_EVENT_NAME == merge_group ]]; then
    use_push
  fi
  if [[ $head != HEAD && -z $base ]]; then
    fail 'the pull request shares no history with its target, so it cannot be compared'
  fi
}
