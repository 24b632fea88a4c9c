name: Test

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

defaults:
  run:
    shell: bash

env:
  # The reference data belongs to others and is not in the repository, so its tests are skipped.
  BOUNDPATH_DATA: none

jobs:
  python:
    name: ${{ matrix.os }}, Python ${{ matrix.python }}, ${{ matrix.resolution }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        resolution: [lowest-direct, highest]
        exclude:
          - { os: windows-latest, resolution: lowest-direct }
        include:
          - { resolution: lowest-direct, python: "3.10" }
          - { resolution: highest, python: "3.14" }
          # Windows needs NumPy 2, with which the oldest versions of the extras do not work.
          - { os: windows-latest, resolution: highest, python: "3.10", pin: numpy==2.0.0 }
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: astral-sh/setup-uv@v7
        with:
          python-version: ${{ matrix.python }}
          activate-environment: true
      - name: Install the dependencies
        run: >-
          uv pip install --resolution ${{ matrix.resolution }} ${{ matrix.pin }}
          -r pyproject.toml --extra test
      - name: Build and install boundpath
        run: uv pip install --no-deps .
      - name: Install a browser for the web pages
        run: playwright install chromium
      - run: python -m pytest --numprocesses auto --dist loadfile

  rust:
    name: ${{ matrix.os }}, Rust ${{ matrix.rust }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        rust: [stable]
        include:
          - { os: ubuntu-latest, rust: "1.88" } # The rust-version of Cargo.toml.
    env:
      RUSTUP_TOOLCHAIN: ${{ matrix.rust }}
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --no-self-update
      - run: cargo check --locked --workspace
      - run: cargo test --locked

  lint:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    env:
      # Each new clippy has new lints, which should not fail a change that has nothing to do with them.
      RUSTUP_TOOLCHAIN: "1.95"
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: astral-sh/setup-uv@v7
        with:
          python-version: "3.11"
          activate-environment: true
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal -c rustfmt,clippy
      - run: uv pip install --editable '.[dev]'
      - run: ruff check
      - run: ruff format --check
      - run: lint-imports --no-cache
      - run: mypy
      - run: mypy --platform win32 python/boundpath
      - run: python -m mypy.stubtest --mypy-config-file pyproject.toml boundpath._native
      - run: cargo fmt --all --check
      - run: cargo clippy --locked --workspace --all-targets -- -D warnings

  docs:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: astral-sh/setup-uv@v7
        with:
          python-version: "3.13"
          activate-environment: true
      - run: uv pip install --editable '.[docs]'
      - run: python -m sphinx --fail-on-warning --conf-dir docs . site
      - uses: actions/upload-artifact@v4
        with:
          name: site
          path: site
          if-no-files-found: error
