"""What a check starts from: the load cases, the allowables and the sections."""
