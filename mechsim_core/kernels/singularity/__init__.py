"""How near a singular pose is, and whether it is a crossing."""
