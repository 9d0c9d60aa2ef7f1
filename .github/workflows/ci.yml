name: CI

on:
  pull_request:
  push:
    branches: [main]

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - run: .ci/run
      - name: Try the Action on the demo
        id: demo
        uses: ./
        with:
          binary: target/debug/speclint
          paths: demo/v1.1
          base: ./demo/v1.0
          fail-on: never
      - name: Expect the demo to break
        run: test "$BREAKING" = true
        env:
          BREAKING: ${{ steps.demo.outputs.breaking }}
