"""Input for CalculiX. Abaqus reads the material cards too."""
