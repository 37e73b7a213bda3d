"""The parts that meet the plate, and the details of its outline."""
