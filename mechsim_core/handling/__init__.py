"""Works a mechanism by hand, for an editor: sketch, reshape, pose and flip."""
