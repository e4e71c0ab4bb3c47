"""Many runs at once, each saved as it ends: `compare`, `sweep` and `tune`."""
