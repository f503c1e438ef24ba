"""The panel of scenario settings."""
