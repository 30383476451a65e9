"""What is asked of a cam in its mechanism: its report, and the speed at which its follower jumps."""
