"""The parts of `bands`: the Bloch waves and the gaps of a periodic frame."""
