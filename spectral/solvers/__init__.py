"""Factorisation, root finding and Lanczos. Arrays in, arrays out."""
