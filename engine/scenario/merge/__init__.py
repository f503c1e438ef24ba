"""Merging an imported or pasted table into a scenario that may already have entries.

Every table is merged in the same steps: match its rows to the scenario's, update the matched, add
the rest, renumber whatever refers to them, and say what changed.

- `records` has what goes in (`Incoming`, `Mode`) and what comes out (`Merged`).
- `matching` has the steps that all tables share.
- `stores.merge_stores` merges a store list, and `network.merge_sites` a table of sites.
- `products`, `history` and `network` bring along what comes with the stores.
"""
