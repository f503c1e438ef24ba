"""Reading and checking the plain data that a scenario file holds."""
