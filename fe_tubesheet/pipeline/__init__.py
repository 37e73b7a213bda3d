"""The steps from a model to a verdict: mesh, solve, assess and tabulate."""
