"""Stage 2: from a sheet to the table on it."""
