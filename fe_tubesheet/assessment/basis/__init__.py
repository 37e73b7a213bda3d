"""The basis of every check: the load cases, the allowables and the sections."""
