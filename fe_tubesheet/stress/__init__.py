"""Stress invariants, linearisation and cycle counting."""
