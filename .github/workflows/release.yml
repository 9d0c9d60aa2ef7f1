name: Release

on:
  push:
    tags: ['v[0-9]+.[0-9]+.[0-9]+']

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      matrix:
        include:
          - {runner: ubuntu-24.04, target: x86_64-unknown-linux-gnu}
          - {runner: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu}
          - {runner: macos-15-intel, target: x86_64-apple-darwin}
          - {runner: macos-15, target: aarch64-apple-darwin}
          - {runner: windows-2025, target: x86_64-pc-windows-msvc, suffix: .exe}
    runs-on: ${{ matrix.runner }}
    env:
      TARGET: ${{ matrix.target }}
      BINARY: target/${{ matrix.target }}/dist/speclint${{ matrix.suffix }}
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      # On Linux this builds in a manylinux container, so the binary also runs with an older C library.
      - uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          manylinux: '2_28'
          args: --profile dist --out wheels
      - name: Check the version, and try the binary on the demo
        run: |
          test "$("$BINARY" --version)" = "speclint ${GITHUB_REF_NAME#v}"
          "$BINARY" check demo/v1.0
      - name: Pack
        run: |
          name=speclint-$GITHUB_REF_NAME-$TARGET
          mkdir "$name" assets
          cp "$BINARY" README.md LICENSE-* "$name"
          cp wheels/*.whl assets
          if [[ $RUNNER_OS == Windows ]]; then
            7z a "assets/$name.zip" "$name"
          else
            tar -czf "assets/$name.tar.gz" "$name"
          fi
      - uses: actions/upload-artifact@v5
        with:
          name: ${{ matrix.target }}
          path: assets
          if-no-files-found: error

  publish:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v5
        with:
          merge-multiple: true
      - name: Create the release
        run: |
          sha256sum speclint-* >SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes speclint-* SHA256SUMS
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
