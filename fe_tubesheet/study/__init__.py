"""Study files: reading and validating them, running their sweeps, and sizing a design."""
