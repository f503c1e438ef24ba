"""How much a stock point should order, and what that stock costs or earns."""
