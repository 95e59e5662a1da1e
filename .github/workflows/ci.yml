name: CI

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0  # pip installs from this checkout's git URL, which is unreliable with a shallow one

      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: requirements.lock

      # The report's tests look for `chromium` on PATH. The runner's Chrome takes the same arguments.
      - name: Provide a browser
        run: sudo ln -sf "$(command -v google-chrome)" /usr/local/bin/chromium

      - name: Provide a reader of PDFs
        run: sudo apt-get update -qq && sudo apt-get install -y -qq poppler-utils

      - name: Check, build and test
        run: .ci/run

      # Also after a failure, when they show what changed.
      - name: Upload the figures
        if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v6
        with:
          name: figures
          path: figures/

      - name: Upload the report
        if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v6
        with:
          name: report
          path: |
            results/report.html
            results/article.pdf

  smoke:
    strategy:
      fail-fast: false
      matrix:
        system: [windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v5

      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
          cache: pip
          cache-dependency-path: requirements.lock

      - name: Install
        run: python -m pip install --constraint requirements.lock .

      - name: Build two projects, and compare trajectories with the reference
        run: python .ci/smoke.py
