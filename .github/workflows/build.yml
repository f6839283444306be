name: Build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.12", "3.13"]
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - run: bash .ci/run
      - run: .venv/bin/python -m scripts.prove_install

  download:
    runs-on: ${{ matrix.system }}
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        # A Linux build runs only where glibc is as new as its builder's, so that one is old.
        system: [ubuntu-22.04, windows-2025, macos-15]
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - name: Build, self-test, run the main job and pack
        run: python scripts/package.py
      - name: Install with the installer, and self-test what it installed
        if: runner.os == 'Windows'
        shell: pwsh
        run: |
          $folder = Join-Path $env:RUNNER_TEMP 'Dynorder é'
          $options = '/VERYSILENT', '/SUPPRESSMSGBOXES', '/CURRENTUSER', "/DIR=`"$folder`""
          $setup = Start-Process (Get-Item dist\*-setup.exe).FullName $options -Wait -PassThru
          if ($setup.ExitCode) { exit $setup.ExitCode }
          # Started this way, as from the Start menu, the program has no standard output.
          exit (Start-Process "$folder\dynorder.exe" '--self-test' -Wait -PassThru).ExitCode
      - uses: actions/upload-artifact@v5
        with:
          name: ${{ runner.os }}
          if-no-files-found: error
          path: |
            dist/*.tar.gz
            dist/*.zip
            dist/*-setup.exe
