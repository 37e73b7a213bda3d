"""Meshes of unit cells and test specimens."""
