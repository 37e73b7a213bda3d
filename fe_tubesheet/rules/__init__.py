"""Closed forms, a module per source."""
