"""The numbers on a plot: what may be read off its rows, and how a chart writes it."""
