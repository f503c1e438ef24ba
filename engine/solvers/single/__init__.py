"""The best site for a single warehouse, with its proof."""
