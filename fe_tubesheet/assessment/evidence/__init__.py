"""How each model's results become checks, and what keeps a check open."""
