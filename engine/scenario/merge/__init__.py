"""Merging an imported or pasted table into a scenario that already has entries."""
