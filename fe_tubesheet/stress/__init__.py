"""Stress invariants and linearisation."""
