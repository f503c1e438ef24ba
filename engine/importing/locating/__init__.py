"""Stage 4: where each store is."""
