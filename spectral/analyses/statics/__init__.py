"""The parts of a static analysis."""
