"""Figures and animations of a field, which has values all over the structure."""
