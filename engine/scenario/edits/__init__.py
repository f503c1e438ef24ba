"""Changes to a scenario. Each returns a new one, since a scenario never changes."""
