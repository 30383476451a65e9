"""The analysis views, which take the place of the plots when they are asked for."""
