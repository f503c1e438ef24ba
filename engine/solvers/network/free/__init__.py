"""The search for a network whose warehouses may stand anywhere."""
