"""Scenario files, and the care that reading or writing any file needs."""
