"""What a run has to say: events, warnings, and which numbers cannot be trusted."""
