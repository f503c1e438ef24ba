"""What all the editable tables share."""
