"""Whole solutions and documents, in each format."""
