# A tag such as v1.2.3 builds every package and drafts a release. Started by hand, it only builds.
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

env:
  CARGO_INCREMENTAL: 0

jobs:
  version:
    runs-on: ubuntu-latest
    outputs:
      belfry: ${{ steps.read.outputs.belfry }}
      rust: ${{ steps.read.outputs.rust }}
    steps:
      - uses: actions/checkout@v5
      - name: Read the versions, and compare the tag
        id: read
        run: |
          version=$(sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
          if [[ $GITHUB_REF_TYPE == tag && $GITHUB_REF_NAME != "v$version" ]]; then
            echo "::error::The tag is $GITHUB_REF_NAME, but Cargo.toml says $version."
            exit 1
          fi
          echo "belfry=$version" >>"$GITHUB_OUTPUT"
          sed -n 's/^rust-version = "\(.*\)"/rust=\1/p' Cargo.toml >>"$GITHUB_OUTPUT"

  linux:
    needs: version
    strategy:
      fail-fast: false
      matrix:
        # A package needs the C library of the system that built it, or a newer one. This one's is older than Debian 12's.
        runner: [ubuntu-22.04, ubuntu-22.04-arm]
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v5
      - run: scripts/package
      - run: tests/packages/run
      - uses: actions/upload-artifact@v5
        with:
          name: ${{ matrix.runner }}
          path: dist/belfry*
          if-no-files-found: error

  macos-and-windows:
    needs: version
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: macos-15, platform: macos-aarch64 }
          - { runner: macos-15-intel, platform: macos-x86_64 }
          - { runner: windows-2025, platform: windows-x86_64 }
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 120
    env:
      VERSION: ${{ needs.version.outputs.belfry }}
      PLATFORM: ${{ matrix.platform }}
      RUSTUP_TOOLCHAIN: ${{ needs.version.outputs.rust }}
      # The Windows runner has no assembler for the cryptography library.
      AWS_LC_SYS_PREBUILT_NASM: 1
    steps:
      - name: Keep line endings, on which the checksums of migrations depend
        run: git config --global core.autocrlf false
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --no-self-update
      - name: Build the console
        working-directory: ui
        run: npm ci --no-audit --no-fund && npm run build
      - name: Build the server
        run: cargo build --locked --release --package belfry
      - name: Run the main job on the server
        env:
          BELFRY_BIN: ${{ github.workspace }}/target/release/belfry${{ runner.os == 'Windows' && '.exe' || '' }}
        run: node --test tests/packages/program.test.js
      - name: Build the desktop app
        working-directory: src-tauri
        run: npx --yes @tauri-apps/cli@2.13.1 build --ci -- --locked
      - name: Collect the packages
        run: |
          name=belfry-$VERSION-$PLATFORM
          mkdir dist "$name"
          cp -R LICENSE README.md docs "$name"
          deploy/notices belfry >"$name/THIRD-PARTY.txt"
          deploy/notices belfry-desktop >"dist/belfry-desktop-$VERSION-$PLATFORM-THIRD-PARTY.txt"
          if [[ $RUNNER_OS == Windows ]]; then
            cp target/release/belfry.exe "$name"
            7z a "dist/$name.zip" "$name"
            cp target/release/bundle/nsis/*.exe "dist/belfry-desktop-$VERSION-$PLATFORM-setup.exe"
          else
            cp target/release/belfry "$name"
            tar -czf "dist/$name.tar.gz" "$name"
            cp target/release/bundle/dmg/*.dmg "dist/belfry-desktop-$VERSION-$PLATFORM.dmg"
          fi
      - uses: actions/upload-artifact@v5
        with:
          name: ${{ matrix.platform }}
          path: dist/belfry*
          if-no-files-found: error

  draft:
    if: github.ref_type == 'tag'
    needs: [linux, macos-and-windows]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v6
        with:
          merge-multiple: true
      - name: Draft the release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          sha256sum belfry* >SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes belfry* SHA256SUMS
