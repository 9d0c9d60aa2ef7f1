#!/usr/bin/env bash
# Gets the binary that the release workflow attached to the Action's own tag, and sets the output
# `binary`. Where there is none, the output stays empty and a later step builds from source.
set -euo pipefail

# shellcheck source-path=SCRIPTDIR source=log.sh
source "$GITHUB_ACTION_PATH/action/log.sh"

build_instead() {
  echo "speclint is built from source, since $1"
  exit 0
}

# The source at a branch or a commit need not be that of any release.
tag=${ACTION_REF:-}
tag=${tag#refs/tags/}
release_tag='^v[0-9]+\.[0-9]+\.[0-9]+$'
if [[ ! $tag =~ $release_tag || -z ${ACTION_REPOSITORY:-} || -z ${GITHUB_SERVER_URL:-} ]]; then
  build_instead 'the Action is not pinned to the tag of a release'
fi

ending=tar.gz
program=speclint
case $RUNNER_OS-$RUNNER_ARCH in
  Linux-X64) target=x86_64-unknown-linux-gnu ;;
  Linux-ARM64) target=aarch64-unknown-linux-gnu ;;
  macOS-X64) target=x86_64-apple-darwin ;;
  macOS-ARM64) target=aarch64-apple-darwin ;;
  Windows-X64) target=x86_64-pc-windows-msvc ending=zip program=speclint.exe ;;
  *) build_instead 'releases have no archive for this kind of runner' ;;
esac
command -v curl >/dev/null || build_instead 'this runner has no curl'

name=speclint-$tag-$target
archive=$name.$ending
folder=$RUNNER_TEMP/speclint-release
rm -rf "$folder"
mkdir -p "$folder"
cd "$folder"

# Saves an asset of the release, and sets `status` to that of HTTP, or to 000 without a whole answer.
download() {
  status=$(curl --silent --show-error --location --retry 2 --connect-timeout 20 --max-time 300 \
    --write-out '%{http_code}' --output "$1" \
    --url "$GITHUB_SERVER_URL/$ACTION_REPOSITORY/releases/download/$tag/$1") || status=000
}

download "$archive"
case $status in
  200) ;;
  404) build_instead "the release $tag has no $archive" ;;
  *)
    say warning "$archive could not be downloaded (status $status)"
    build_instead 'the download failed'
    ;;
esac

download SHA256SUMS
[[ $status == 200 ]] || fail "$archive has no checksum: SHA256SUMS gave the status $status"
expected=$(awk -v name="$archive" '$2 == name || $2 == "*" name { print $1 }' SHA256SUMS)
if command -v sha256sum >/dev/null; then
  actual=$(sha256sum "$archive")
else
  actual=$(shasum -a 256 "$archive")
fi
actual=${actual%% *}
[[ $actual == "$expected" ]] ||
  fail "the checksum of $archive is $actual, but SHA256SUMS gives ${expected:-none}"

if [[ $ending == zip ]]; then unzip -q "$archive"; else tar -xzf "$archive"; fi
# The C library of a container can be another one.
"./$name/$program" --version || build_instead 'the released binary does not run here'
echo "binary=$folder/$name/$program" >>"$GITHUB_OUTPUT"
