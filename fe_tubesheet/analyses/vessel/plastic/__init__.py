"""A vessel that yields or creeps: limit load, shakedown and histories."""
