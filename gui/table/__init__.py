"""The tables of retailers and of the planner's own sites."""
