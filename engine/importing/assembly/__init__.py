"""Running the stages of an import, and gathering what they found into a draft."""
