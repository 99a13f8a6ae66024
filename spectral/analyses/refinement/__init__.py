"""Refining what has no exact element: tapers, and axial forces that vary along a member."""
