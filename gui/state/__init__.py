"""The open document, its answer, and the background work that keeps the answer fresh."""
