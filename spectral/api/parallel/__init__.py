"""Sharing a run among processes and machines, and resuming one that was interrupted."""
