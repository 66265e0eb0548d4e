"""The exact minimum-norm least-squares solution of Ax = b."""
