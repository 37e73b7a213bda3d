"""The ways in which an exchanger can fail, one to a module."""
