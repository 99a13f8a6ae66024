"""The Python interface: load, run, read and plot."""
