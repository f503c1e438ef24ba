name: Windows

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test-and-build:
    runs-on: windows-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: python -m pip install -r resources/packaging/requirements.txt
      - run: python -m pytest
      - run: python -m pytest -m slow
      - run: choco install nsis --yes --no-progress
      - run: python -m resources.packaging.release bundle check package
      - uses: actions/upload-artifact@v4
        with:
          name: Depotwise
          path: dist/Depotwise-*
