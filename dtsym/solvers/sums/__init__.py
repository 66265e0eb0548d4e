"""Sums in closed form."""
