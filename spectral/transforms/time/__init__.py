"""From a transfer function of s to histories in time. `laplace.py` is the place to start.

The error estimates are not bounds. A constant that is marked *empirical* has no derivation: it is
a margin or a threshold, and the seeded problems of `tests/support/time_problems.py` are the only
evidence for it. `docs/theory/time.md` gives the estimates' record on those.
"""
