"""Reads text and tables in the forms that people save them in."""
