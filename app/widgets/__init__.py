"""The theme, the display units, and small widgets that every part uses."""
