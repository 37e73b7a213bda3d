"""What meets the plate, and the plate's outline."""
