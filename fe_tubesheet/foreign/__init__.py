"""Stress linearisation of other programs' results, and of fields in memory."""
