"""A mechanism of one freedom, over a turn or a stroke."""
