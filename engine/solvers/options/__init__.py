"""The options beside an answer: the best network for each number of warehouses or of changes.

`search.find_options` finds them and keeps them in the scenario as designs. `pricing` turns the kept
designs back into plans, which is how every outlet sees them, as `Result.options`.
"""
