"""Many runs: sweeps and tolerance studies."""
