"""Load cases and design conditions."""
