"""Analyses about the static state of a preload."""
