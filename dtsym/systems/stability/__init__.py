"""Stability, decided exactly: root locations, the Jury table, and ranges of a parameter."""
