"""Measured curves matched with computed responses, and drawn over them."""
