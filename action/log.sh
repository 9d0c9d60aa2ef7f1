# shellcheck shell=bash
# Messages in the job's log.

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
