"""The offline world: towns, US ZIP codes, coasts and borders."""
