name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - run: rustup toolchain install stable --component clippy,rustfmt && rustup default stable
      - run: sudo snap install nvim --classic
      - run: .ci/run

  oldest-rust:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.88 --profile minimal && rustup default 1.88
      - run: cargo check --workspace --all-targets --all-features --locked
      - run: cargo test --locked -p ws-tests --test conformance --test released

  other-systems:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install stable --profile minimal && rustup default stable
      - run: cargo test --locked -p ws-tests --test conformance --test runtime --test released
      - run: |
          for engine in interpret compile; do
            echo 20 | cargo run --locked -p ws2rs -- run --engine $engine examples/factorial/src/factorial.ws |
              grep 2432902008176640000
          done
