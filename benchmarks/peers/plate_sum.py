"""The simply supported strip's fixed double sum, by batched `numpy.linalg.solve`."""

import numpy as np

BATCH = 16


def response(tables, frequencies, period, count):
    """The deflection under a point load on the centre line, from two equal elements."""
    (material,), (panel,) = tables["materials"].values(), tables["plate"]["panels"]
    nu, thickness, half = material["nu"], panel["thickness"], panel["width"] / 2
    D = material["E"] * (1 + 1j * material["loss_factor"]) * thickness**3 / (12 * (1 - nu**2))
    # The strip's answer is even in k_x, so half of the wavenumbers serve for all.
    numbers, weights = np.unique(abs(np.fft.fftfreq(count, 1 / count)), return_counts=True)
    k2 = ((2 * np.pi / period * numbers) ** 2)[:, None]
    found = []
    for start in range(0, len(frequencies), BATCH):
        omega = 2 * np.pi * frequencies[start : start + BATCH, None, None]
        roots = np.sqrt(k2 + omega * np.sqrt(material["density"] * thickness / D) * [1, -1])
        across = np.exp(-roots * half)
        one = np.ones_like(across)
        at_start, at_end = np.concatenate([one, across], 2), np.concatenate([across, one], 2)
        rate = np.concatenate([-roots, roots], axis=2)
        moment, shear = D * (rate * rate - nu * k2), D * rate * ((2 - nu) * k2 - rate * rate)
        motion = np.stack([at_start, rate * at_start, at_end, rate * at_end], axis=3)
        force = [-shear * at_start, -moment * at_start, shear * at_end, moment * at_end]
        element = np.linalg.solve(motion, np.stack(force, axis=3))
        system = np.zeros_like(element)
        system[..., :3, :3] = element[..., 1:, 1:]
        system[..., 1:, 1:] += element[..., [0, 1, 3], :][..., [0, 1, 3]]
        found.append(np.linalg.solve(system, np.array([0, 1.0, 0, 0]))[..., 1] @ weights)
    return np.concatenate(found) * tables["loads"][0]["amplitude"] / period
