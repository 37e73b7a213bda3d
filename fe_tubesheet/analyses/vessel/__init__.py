"""A round tubesheet in its vessel, as an equivalent plate and in 3D."""
