"""A module per question that the engineer asks."""
