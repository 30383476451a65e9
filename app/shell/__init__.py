"""The main window, and what it needs to start."""
