"""Assembly, and the direct and iterative linear solvers."""
