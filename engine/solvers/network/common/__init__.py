"""What the search at free sites and the search among listed sites share."""
