"""Verdicts on answers, and hints."""
