"""Reads model files, and saves them with their comments."""
