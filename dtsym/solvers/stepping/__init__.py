"""Exact stepping of explicit models, with the size of the values kept within the limits."""
