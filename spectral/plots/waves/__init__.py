"""Figures of dispersion, band structures and scattering."""
