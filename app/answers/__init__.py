"""What an engineer reads off the window: the table of loads, and the selected part's own curves and diagrams."""
