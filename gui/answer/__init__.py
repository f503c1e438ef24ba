"""The panel that states the answer."""
