"""Fatigue and creep-fatigue damage."""
