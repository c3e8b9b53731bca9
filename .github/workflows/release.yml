# Builds the binary, the wheel and the VS Code extension for each platform, and the npm package.
# A tag such as v0.2.0 also makes a draft release of them. Nothing is sent to a package registry.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  native:
    strategy:
      fail-fast: false
      matrix:
        # The oldest Ubuntu on offer, since a binary needs the glibc that it was built with.
        include:
          - { platform: linux-x64, runner: ubuntu-22.04 }
          - { platform: linux-arm64, runner: ubuntu-22.04-arm }
          - { platform: macos-arm64, runner: macos-15 }
          - { platform: macos-x64, runner: macos-15-intel }
          - { platform: windows-x64, runner: windows-2022, suffix: .exe }
    runs-on: ${{ matrix.runner }}
    env:
      PLATFORM: ${{ matrix.platform }}
      BINARY: tl${{ matrix.suffix }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: rustup toolchain install stable --profile minimal && rustup default stable

      - name: Build the binary and the extension
        run: |
          scripts/package-vscode
          mkdir dist
          cp target/tl.vsix "dist/tl-$PLATFORM.vsix"
          cp LICENSE README.md target/release
          tar -czf "dist/tl-$PLATFORM.tar.gz" -C target/release "$BINARY" LICENSE README.md

      - name: Build the wheel
        run: |
          python -m pip install maturin==1.16.0
          maturin build --release --out dist

      - name: Try the binary and the wheel outside the checkout
        run: |
          python -m pip install --no-index --find-links dist tl-tables
          cp -R examples "dist/tl-$PLATFORM.tar.gz" "$RUNNER_TEMP"
          cd "$RUNNER_TEMP"
          tar -xzf "tl-$PLATFORM.tar.gz"
          "./$BINARY" test examples/prices.tl
          python -m tl_tables check examples/rental.dmn

      - name: Check that the tag names this version
        if: github.ref_type == 'tag'
        run: test "$("target/release/$BINARY" --version)" = "tl ${GITHUB_REF_NAME#v}"

      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.platform }}
          path: dist
          if-no-files-found: error

  npm:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: rustup toolchain install stable --profile minimal && rustup default stable
      - run: scripts/package-npm
      - uses: actions/upload-artifact@v4
        with:
          name: npm
          path: target/npm/*.tgz
          if-no-files-found: error

  draft:
    if: github.ref_type == 'tag'
    needs: [native, npm]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - name: Make a draft release
        working-directory: dist
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          sha256sum -- * > ../SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes ./* ../SHA256SUMS
