"""The product against outside references. The tests, `verify` and the validation page share it."""
