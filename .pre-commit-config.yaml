repos:
  - repo: local
    hooks:
      - id: lint
        name: Style, types and layers
        entry: uv run bash .ci/lint
        language: system
        pass_filenames: false
