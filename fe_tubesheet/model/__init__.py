"""What the engineer describes: frozen, validated, and free of finite elements."""
