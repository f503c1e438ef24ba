"""The tables of products and of their suppliers."""
