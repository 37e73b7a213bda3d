"""Tables of stress along a path, as other programs print them."""
