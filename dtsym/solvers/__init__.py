"""The solvers, each beside its derivation."""
