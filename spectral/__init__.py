"""Vibration and wave propagation in beams, frames and plates, by exact elements."""
