"""The z-transform, its inverse, and the solvers that work through them."""
