"""What a scenario is, and what a given plan earns. Nothing here searches for a plan."""
