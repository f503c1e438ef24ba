"""Planners' own spreadsheets, read as they are. One reader serves the window, paste and console.

A `source` yields sheets, `table` finds the table on one, `columns` decides what each column is,
and `stores` turns that into a `Draft`, with `history` for demand and `geocode` for towns. A draft
lists everything skipped, guessed or doubted; the planner's answers go back in as `Choices`.
"""
