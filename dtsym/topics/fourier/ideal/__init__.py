"""Ideal filters: spectra that are given band by band, and their sinc sequences."""
