"""What one cell holds: text, a number, an angle or a period, however it is spelled."""
