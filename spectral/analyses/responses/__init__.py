"""The parts of the static, frequency, time and random responses of probes."""
