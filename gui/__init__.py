"""The window. It shows and edits; every calculation is the engine's.

`state` holds the document and its answer. `inputs`, `map`, `table`, `answer` and `analysis` are
views of that state, `importing` is the import dialog, and `shell` puts them in one window.
"""
