"""Seeded frames under random loads, and their mean squares by plain quadrature of exact solves."""

import numpy as np
from mixed_frames import random_frame
from solving import solve

NODES, WEIGHTS = np.polynomial.legendre.leggauss(8)


def lightly_damped_frame(seed, loss_factor, support="clamped"):
    """A frame of mixed theories, whose loads fall into the load cases "one" and "two"."""
    tables = random_frame(seed, support, damped=False)
    tables["materials"]["m"]["loss_factor"] = loss_factor
    for bed in tables["foundations"]:
        bed["loss_factor"] = loss_factor
    names = ("one", "two")
    tables["loads"] = [load | {"load_case": names[n % 2]} for n, load in enumerate(tables["loads"])]
    return tables


def density(rows, hertz):
    corners, levels = np.log(rows).T
    return np.exp(np.interp(np.log(hertz), corners, levels, left=-np.inf, right=-np.inf))


def dense_rms(tables, psd, peaks=(), ratio=1e-3, even=100, **keys):
    """Each probe's RMS, on panels that shrink towards the `peaks` (Hz) of this damping `ratio`."""
    corners = np.concatenate([np.array(rows)[:, 0] for rows in psd.values()])
    offsets = np.geomspace(ratio / 4, 0.2, int(np.log2(1 / ratio)) + 2)
    graded = np.outer(peaks, 1 + np.append(offsets, -offsets)).ravel()
    edges = np.concatenate([corners, graded, np.geomspace(corners.min(), corners.max(), even)])
    edges = np.unique(edges.clip(corners.min(), corners.max()))
    radius = np.diff(edges)[:, None] / 2
    hertz, weight = (edges[:-1, None] + radius * (1 + NODES)).ravel(), (radius * WEIGHTS).ravel()
    found = solve(tables, "frequency_response", frequencies=hertz, load_cases=list(psd), **keys)
    levels = np.array([density(rows, hertz) for rows in psd.values()])
    return np.sqrt(np.einsum("cf,cpf->p", levels * weight, abs(found["response"]) ** 2))
