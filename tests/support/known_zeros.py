"""Functions whose zeros are given, for the tests of the root finders."""

import numpy as np
from scipy.optimize import linear_sum_assignment


def log_product(z, zeros, poles=()):
    """log of Π(z − zero)/Π(z − pole), with its whole turns lost, as in a determinant's."""
    with np.errstate(divide="ignore", invalid="ignore"):
        total = sum((np.log(z - zero + 0j) for zero in zeros), 0j * z)
        total = total - sum(np.log(z - pole + 0j) for pole in poles)
    return total.real + 1j * ((total.imag + np.pi) % (2 * np.pi) - np.pi)


def on_branches(z, branch, spectra):
    """The same, with a list of zeros for each branch."""
    return np.array([log_product(z, zeros) for zeros in spectra])[branch, np.arange(len(z))]


def misses(found, exact):
    """Each found zero's distance from an exact one, when they are paired one to one."""
    assert len(found) == len(exact)
    distance = abs(np.subtract.outer(found, np.asarray(exact, complex)))
    return distance[linear_sum_assignment(distance)]
