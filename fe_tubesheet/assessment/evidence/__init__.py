"""The checks that each model's results give, and the reasons that keep a check open."""
