"""Curves of the probes' responses, over frequency or time."""
