"""A planner's inputs: their keys, their checks, and the edits that change them."""
