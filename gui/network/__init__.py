"""Shaping a plan by hand."""
