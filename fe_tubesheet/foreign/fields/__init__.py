"""Stress fields on other programs' meshes."""
