# Checks the package on Windows, macOS and Linux, and builds binaries that install without Rust.
name: check

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  check:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest, macos-15-intel, ubuntu-24.04]
        r: [release, oldrel-1]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - name: Use the Rust toolchain that the README advises
        if: runner.os == 'Windows'
        run: rustup default stable-x86_64-pc-windows-gnu
      - uses: r-lib/actions/setup-pandoc@v2
      - uses: r-lib/actions/setup-r@v2
        with:
          r-version: ${{ matrix.r }}
          use-public-rspm: true
      - uses: r-lib/actions/setup-r-dependencies@v2
        with:
          extra-packages: any::rcmdcheck
      - uses: r-lib/actions/check-r-package@v2
      - name: Build the binary
        shell: Rscript {0}
        run: |
          tarball <- normalizePath(Sys.glob("check/H2x2Factorial_*.tar.gz"))
          dir.create("binary/library", recursive = TRUE)
          setwd("binary")
          quit(status = tools::Rcmd(c("INSTALL --build --strip --library=library", shQuote(tarball))))
      - uses: actions/upload-artifact@v4
        with:
          name: H2x2Factorial-${{ matrix.os }}-R-${{ matrix.r }}
          path: binary/H2x2Factorial_*
          if-no-files-found: error
