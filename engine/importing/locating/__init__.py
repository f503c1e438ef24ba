"""Stage 5: where each store is."""
