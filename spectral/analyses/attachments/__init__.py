"""A plate that carries masses, springs or a frame, or that the ground shakes."""
