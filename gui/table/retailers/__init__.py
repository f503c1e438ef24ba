"""The table of retailers."""
