"""The warnings that come with a result."""
