"""Analyses about a static state: its forces, their refinement, and what they leave out."""
