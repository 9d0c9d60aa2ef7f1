#!/usr/bin/env bash
# Runs speclint for the Action: annotations, job summary, outputs and reports. Written for bash 3.2.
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

# Sets `lines` to those lines of an input that are not empty.
split_lines() {
  local line
  lines=()
  while read -r line; do
    line=${line%$'\r'}
    if [[ -n $line ]]; then lines+=("$line"); fi
  done <<<"$1"
}

split_lines "${INPUT_PATHS:-}"
paths=("${lines[@]:-.}")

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

split_lines "${INPUT_RULESET:-}"
# To bash 3.2 an empty array is unset.
for ruleset in ${lines[@]+"${lines[@]}"}; do
  if [[ $GITHUB_EVENT_NAME == pull_request_target ]] && comes_from_pull_request "$ruleset"; then
    fail "on pull_request_target the ruleset '$ruleset' must not come from the pull request"
  fi
  options+=("--ruleset=$(absolute "$ruleset")")
done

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

# save_report FORMAT FILE
save_report() {
  local file
  report "--format=$1" >"$scratch/report"
  file=$(absolute "$2")
  { mkdir -p "$(dirname "$file")" && cat "$scratch/report" >"$file"; } 2>/dev/null ||
    fail "could not write '$2'"
}

# Code scanning closes each alert that an upload lacks, so SARIF has the old findings too. An upload
# is filed under the commit that was checked, so its lines stay as they are.
if [[ -n ${INPUT_SARIF_FILE:-} ]]; then save_report sarif "$INPUT_SARIF_FILE"; fi

if [[ ${INPUT_NEW_ONLY:-} == true ]]; then options+=(--new-only); fi
if [[ -n ${INPUT_HTML_FILE:-} ]]; then save_report html "$INPUT_HTML_FILE"; fi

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
