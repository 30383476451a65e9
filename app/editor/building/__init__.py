"""What the tools build, and the draft that they build it in."""
