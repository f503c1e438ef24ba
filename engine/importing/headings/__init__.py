"""What one heading means: the fields, and the words that people use for them."""
