"""The chapters that every kind of report shares."""
