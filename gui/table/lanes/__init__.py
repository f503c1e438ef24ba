"""The table of quoted lanes."""
