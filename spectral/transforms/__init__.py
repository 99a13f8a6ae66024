"""From frequency to time, and from wavenumber to space."""
