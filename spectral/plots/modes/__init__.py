"""Figures of natural, damped and buckling modes."""
