"""Continuous plants, their discrete equivalents, sampling and interpolation."""
