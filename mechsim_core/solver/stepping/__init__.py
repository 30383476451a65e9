"""Takes steps: by the series, implicitly, and out of singular poses."""
