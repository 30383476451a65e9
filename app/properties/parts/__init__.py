"""What the inspector does for particular joints and loads, beyond setting a key."""
