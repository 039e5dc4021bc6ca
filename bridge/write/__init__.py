"""Writes developments as text, and as Rodin's files."""
