"""Other ways to the same answers, each at its fastest settings. None uses `spectral`."""
