"""Drawings of the model: frames, plates and walls, with their supports, loads and probes."""
