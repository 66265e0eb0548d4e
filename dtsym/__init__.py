"""Exact closed forms and worked solutions for discrete-time linear systems."""
