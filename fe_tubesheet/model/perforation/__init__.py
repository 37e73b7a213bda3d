"""The holes: their pattern, lanes, passes and symmetry."""
