"""The vessel's axisymmetric outline, and its mesh."""
