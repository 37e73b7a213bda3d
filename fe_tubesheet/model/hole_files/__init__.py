"""Holes that are read from a list or a drawing."""
