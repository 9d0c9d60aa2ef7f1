#!/usr/bin/env bash
# Runs speclint for the Action: annotations, job summary, outputs and SARIF. Written for bash 3.2.
set -euo pipefail

# The text is escaped, so that no input can start a workflow command of its own.
say() {
  local text=${2//'%'/%25}
  text=${text//$'\r'/%0D}
  printf '::%s title=speclint::%s\n' "$1" "${text//$'\n'/%0A}"
}

fail() {
  say error "$1"
  exit 2
}

binary=${INPUT_BINARY:-speclint}
command -v -- "$binary" >/dev/null || fail "there is no program '$binary'"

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
  true) options+=(--new-only) ;;
  false) ;;
  *) fail "new-only must be true or false, not '$INPUT_NEW_ONLY'" ;;
esac

# Like speclint, take the repository that holds the first path: it need not be at the workspace's root.
checkout=${paths[0]}
until [[ -d $checkout || $checkout == . ]]; do checkout=$(dirname -- "$checkout"); done

# shellcheck source-path=SCRIPTDIR source=base.sh
source "$GITHUB_ACTION_PATH/action/base.sh"
find_base
if [[ -n $base ]]; then
  options+=("--base=$base")
  printf 'Comparing with %q\n' "$base"
else
  echo 'There is nothing to compare with, so the specs are only linted'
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

# Code scanning files a SARIF upload under the commit that was checked, so its lines stay as they are.
if [[ -n ${INPUT_SARIF_FILE:-} ]]; then
  report --format=sarif >"$scratch/report"
  { mkdir -p -- "$(dirname -- "$INPUT_SARIF_FILE")" && cat "$scratch/report" >"$INPUT_SARIF_FILE"; } 2>/dev/null ||
    fail "could not write '$INPUT_SARIF_FILE'"
fi

if [[ -n $annotated ]]; then options+=("--lines-of=$annotated"); fi
report --format=markdown >>"$GITHUB_STEP_SUMMARY"
report --format=github
cat "$scratch/remarks"
exit "$status"
