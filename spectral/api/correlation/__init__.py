"""Computed modes beside measured ones."""
