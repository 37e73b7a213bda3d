"""Linearises the results of other programs."""
