"""The parts of the field analysis."""
