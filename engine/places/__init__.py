"""The offline world: towns, postcodes, coasts and borders."""
