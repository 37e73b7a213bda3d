"""Closed forms from the published papers."""
