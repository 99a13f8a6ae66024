"""Measured curves matched with computed responses, for `spectral plot --against`."""
