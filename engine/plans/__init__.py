"""What a given plan earns in a scenario. Nothing here searches for a plan."""
