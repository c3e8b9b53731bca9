# Copy this to .github/workflows/code-scanning.yml, and fill in the two values under `env`.
name: Decision tables in code scanning

on: [push, pull_request]

# Naming one permission takes away all others, so the checkout needs its own line.
permissions:
  contents: read
  actions: read # needed in a private repository
  security-events: write

env:
  TL_REPOSITORY: "" # the git URL of TL's source
  TL_REVISION: "" # the commit to install

jobs:
  scan:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4

      - uses: actions/cache@v4
        id: cache
        with:
          path: ~/.cargo/bin/tl
          key: tl-${{ runner.os }}-${{ env.TL_REVISION }}

      - name: Install tl
        if: steps.cache.outputs.cache-hit != 'true'
        run: cargo install --locked --git "$TL_REPOSITORY" --rev "$TL_REVISION" tl-tables

      # Status 1 only means that there are findings.
      - run: tl check --format sarif > tl.sarif || test $? = 1

      - if: ${{ !cancelled() && hashFiles('tl.sarif') != '' }}
        uses: github/codeql-action/upload-sarif@v4
        with:
          sarif_file: tl.sarif
          category: tl
