"""How sure is the answer? Each module puts one question to a solved scenario."""
