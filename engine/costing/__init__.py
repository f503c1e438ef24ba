"""The formulas for demand, stock, freight and distance. They take plain arrays, not a scenario."""
