"""A metal's properties, laws and curves."""
