"""The inputs that describe an exchanger: frozen, validated, and free of finite elements."""
