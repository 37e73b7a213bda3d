"""A study file in, its sweep run, and results out."""
