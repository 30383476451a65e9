"""The engine, a run in slices or whole, and its peaks."""
