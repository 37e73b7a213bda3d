"""Equations that several rule sets share, some of them with the finite-element models."""
