"""The PyVista viewer."""
