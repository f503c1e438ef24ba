"""What it costs to move goods along a lane."""
