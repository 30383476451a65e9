"""The parts of the window. Each subscribes to the session and the playback, and knows no other panel."""
