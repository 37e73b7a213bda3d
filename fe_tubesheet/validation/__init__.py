"""Benchmarks against outside references, for the tests, `verify` and the validation page."""
