"""The Jordan form, and A^k."""
