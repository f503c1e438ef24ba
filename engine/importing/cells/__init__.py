"""What one cell holds: text, a number or an angle, however it is spelled."""
