"""Drawings of the layout, the section and the fields."""
