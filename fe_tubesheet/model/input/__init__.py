"""The reading and validation of a study's tables."""
