# Build from nothing, and fail if the build differs from config/reference.json.
name: Check

on:
  push:
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0  # results/changes.html takes the accepted figures from git

      # metachaos is not on PyPI, so a package of that name there would be a stranger's.
      - name: Require a source for metachaos
        run: |
          if ! grep -Eq '^(metachaos(\[[a-z, ]*\])? *@ *[a-z+]+://|[^# ]*metachaos-[^ ]*\.whl)' requirements.txt; then
            echo "::error file=requirements.txt::requirements.txt does not say where metachaos comes from;" \
              "add the line 'metachaos @ git+URL@COMMIT', or the path of a committed wheel"
            exit 1
          fi

      - uses: actions/setup-python@v6
        with:
          python-version: "PYTHON_VERSION"  # the one that requirements.lock was made with
          cache: pip
          cache-dependency-path: requirements.*

      - name: Install
        run: pip install --requirement requirements.txt --constraint requirements.lock

      - name: Build
        run: snakemake --cores all

      - name: Check
        run: snakemake --cores 1 check

      # Also after a failure, when they show what changed.
      - name: Upload the figures and pages
        if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v6
        with:
          name: build
          path: |
            figures/
            results/*.html
