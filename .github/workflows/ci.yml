name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    container: rust:1.95-bookworm
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # cargo cannot install from a shallow clone
      - run: |
          git config --global --add safe.directory "$PWD"
          apt-get update && apt-get install --yes python3-venv python3-dev
          rustup component add clippy rustfmt
      - uses: mamba-org/setup-micromamba@v2
      - run: .ci/run

  other-systems:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest, ubuntu-24.04-arm]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 --profile minimal
      - run: cargo +1.95 test --workspace --locked --no-fail-fast
      - name: A real ARM processor gives every committed byte of the paper's results
        if: matrix.os == 'ubuntu-24.04-arm'
        run: |
          rm -r results/paper
          cargo +1.95 run --release --locked -- reproduce
          git diff --exit-code --stat -- results
