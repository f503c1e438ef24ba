"""The look, and the small widgets that several views share."""
