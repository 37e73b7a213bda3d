"""Meshes of the unit cell, the perforated plate and the axisymmetric section."""
