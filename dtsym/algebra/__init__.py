"""Coefficient fields, roots and closed-form sequences: exact arithmetic, with no notation."""
