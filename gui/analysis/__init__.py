"""The pages that ask how sure the answer is."""
