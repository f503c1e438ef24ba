"""Stage 6: running the other stages, and checking what they found into a draft."""
