"""The presets: ordinary model files."""
