"""The cam designer: from the motion of a follower to the cam that gives it."""
