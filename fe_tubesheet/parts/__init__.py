"""The parts of an exchanger, each of which describes its own shape, loads and conflicts."""
