"""A run as it unfolds: the solver's thread, the rows kept, and the playhead. Views subscribe to these."""
