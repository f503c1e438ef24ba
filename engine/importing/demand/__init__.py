"""Stage 5: each store's demand, from the list or from a history."""
