"""Figures of models and results, drawn with no display."""
