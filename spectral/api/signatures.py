"""The tables of `spectral.model`, as users see them.

A constructor takes "210 GPa" or a list where its field holds a float or a tuple. The stub beside
this file says so to type checkers, and `make signatures` writes it from the fields.
"""

from spectral.model import *  # noqa: F403
