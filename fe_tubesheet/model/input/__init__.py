"""How a study's tables are read and validated."""
