"""The forces and temperatures that act on a meshed vessel."""
