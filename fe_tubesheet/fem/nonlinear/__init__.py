"""Material laws, load stepping, and limit and shakedown analysis."""
