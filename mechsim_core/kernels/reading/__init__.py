"""Reads channels off finished steps, several instants at once, and finds their peaks."""

LANES = 8
"""As many doubles as the widest vector registers hold. Narrower ones take them in parts."""
