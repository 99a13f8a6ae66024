"""The parts of the dispersion analysis."""
