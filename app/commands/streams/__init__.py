"""Where a command's output goes: the console, its progress bar, and files."""
