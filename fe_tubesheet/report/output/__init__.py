"""The page, the terminal and the notebook."""
