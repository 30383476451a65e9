"""The geometry of a follower on a curve. ``joints/cam.py`` has the equations."""
