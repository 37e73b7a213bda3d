"""Equations that several rule sets, or the meshes too, share."""
