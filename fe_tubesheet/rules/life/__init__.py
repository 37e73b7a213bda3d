"""Rules for fatigue, creep-fatigue and ratcheting."""
