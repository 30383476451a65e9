"""The immutable document that describes a mechanism: its elements, expressions, checks and file."""
