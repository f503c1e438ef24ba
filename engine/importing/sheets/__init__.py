"""Stage 1: from a file or pasted text to sheets of cells."""
