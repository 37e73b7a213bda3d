"""The design codes' rule sets."""
