"""Values as users write them: grammar, units, functions and tables."""
