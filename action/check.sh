#!/usr/bin/env bash
# Runs speclint for the Action: annotations, job summary, outputs and SARIF. Written for bash 3.2.
set -euo pipefail

# shellcheck source-path=SCRIPTDIR source=log.sh
source "$GITHUB_ACTION_PATH/action/log.sh"

# Inputs name paths from the workspace, and speclint may run in a folder below it.
workspace=$(pwd -P)
absolute() {
  case $1 in
    /* | [A-Za-z]:[/\\]*) printf '%s' "$1" ;;
    *) printf '%s' "$workspace/$1" ;;
  esac
}

binary=${INPUT_BINARY:-speclint}
command -v -- "$binary" >/dev/null || fail "there is no program '$binary'"
if [[ $binary == */* ]]; then binary=$(absolute "$binary"); fi

paths=()
while read -r path; do
  path=${path%$'\r'}
  if [[ -n $path ]]; then paths+=("$path"); fi
done <<<"${INPUT_PATHS:-}"
if [[ ${#paths[@]} == 0 ]]; then paths=(.); fi

# Each value is joined to its option, so that none can be read as another option.
options=("--fail-on=${INPUT_FAIL_ON:-error}")
if [[ -n ${INPUT_PROFILE:-} ]]; then options+=("--profile=$INPUT_PROFILE"); fi
case ${INPUT_NEW_ONLY:-false} in
  true | false) ;;
  *) fail "new-only must be true or false, not '$INPUT_NEW_ONLY'" ;;
esac

# shellcheck source-path=SCRIPTDIR source=checkout.sh
source "$GITHUB_ACTION_PATH/action/checkout.sh"
# shellcheck source-path=SCRIPTDIR source=base.sh
source "$GITHUB_ACTION_PATH/action/base.sh"

find_checkout "${paths[0]}"
find_base
if [[ -n $base_path ]]; then
  options+=("--base=$(absolute "$base_path")")
  printf 'Comparing with %q\n' "$base_path"
elif [[ -n $base ]]; then
  fetch_submodules_of "$base"
  if [[ $head == HEAD ]]; then
    options+=("--base=$base")
  else
    echo "The pull request is not checked out, so its head $head is read from git"
    fetch_submodules_of "$head"
    options+=("--base=$base..$head")
  fi
  echo "Comparing with $base"
else
  echo 'There is nothing to compare with, so the specs are only linted'
fi

# From the root of the checkout speclint finds its config, and gives the paths that GitHub knows.
if [[ $checkout != "$workspace" ]]; then
  for position in "${!paths[@]}"; do paths[position]=$(absolute "${paths[position]}"); done
  cd "$checkout"
fi

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Sets `status` to speclint's verdict, and ends the step if there is none.
report() {
  status=0
  "$binary" check "${options[@]}" "$@" -- "${paths[@]}" 2>"$scratch/remarks" || status=$?
  [[ $status -le 1 ]] || fail "$(<"$scratch/remarks")" >&3
}
exec 3>&1

# Code scanning closes each alert that an upload lacks, so SARIF has the old findings too. An upload
# is filed under the commit that was checked, so its lines stay as they are.
if [[ -n ${INPUT_SARIF_FILE:-} ]]; then
  report --format=sarif >"$scratch/report"
  sarif=$(absolute "$INPUT_SARIF_FILE")
  { mkdir -p "$(dirname "$sarif")" && cat "$scratch/report" >"$sarif"; } 2>/dev/null ||
    fail "could not write '$INPUT_SARIF_FILE'"
fi

if [[ ${INPUT_NEW_ONLY:-} == true ]]; then options+=(--new-only); fi
report --format=json >"$scratch/report"
# The summary comes first in the report.
summary=$(head -c 1000 "$scratch/report")
for name in errors warnings notes breaking; do
  pattern="\"$name\": *([0-9]+)"
  [[ $summary =~ $pattern ]] || fail "the report of '$binary' has no count of $name"
  value=${BASH_REMATCH[1]}
  case $name:$value in
    breaking:0) value=false ;;
    breaking:*) value=true ;;
  esac
  echo "$name=$value" >>"$GITHUB_OUTPUT"
done

if [[ -n $annotated ]]; then options+=("--lines-of=$annotated"); fi
report --format=markdown >>"$GITHUB_STEP_SUMMARY"
report --format=github
cat "$scratch/remarks"
exit "$status"
