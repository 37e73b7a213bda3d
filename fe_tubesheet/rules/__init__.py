"""Design rules and closed-form solutions, with one module for each source."""
