"""Stages 4 and 6: a table's records, and each store's demand from them."""
