"""Faults in the pairs, the supports and the probes' cells of a periodic model."""

from collections.abc import Iterator

import numpy as np

from spectral.model import limits
from spectral.model.case_tables import CaseTables, further_fields, is_held, turned_support
from spectral.model.checks.places import TYPED
from spectral.model.faults import Fault, listed
from spectral.model.geometry import ROUNDING, node_places, own_axes
from spectral.model.lattice import cell_of, node_images, pair_steps, translations, vector_text

# Translations that span less than this share of the volume of a box with their lengths are flat.
_FLAT = 1e-4


def periodic_faults(case: CaseTables) -> Iterator[Fault]:
    """All such faults, in a frame whose nodes are all known."""
    yield from _cell_faults(case)
    if not case.periodic:
        return
    yield from _moving_support_faults(case)
    if faults := list(_translation_faults(case)) or list(_lattice_faults(case)):
        yield from faults
    else:
        yield from _support_faults(case)


def _cell_faults(case: CaseTables) -> Iterator[Fault]:
    count = len(case.periodic)
    for index, probe in enumerate(case.probes):
        given = len(probe.cell) if isinstance(probe.cell, tuple) else 1
        if probe.cell != 0 and not count:
            yield Fault(("probes", index, "cell"), "needs a model with [[periodic]] pairs")
        elif probe.cell != 0 and given != count:
            cause = f"needs one number for each [[periodic]] table, as in {[2, 0, 0][:count]}"
            yield Fault(("probes", index, "cell"), cause)
        elif (
            count in limits.CELLS_ACROSS
            and sorted(map(abs, cell_of(case, probe)))[-2] > limits.CELLS_ACROSS[count]
        ):
            cause = f"may pass {limits.CELLS_ACROSS[count]:,} cells in only one of the directions"
            yield Fault(("probes", index, "cell"), cause)


def _moving_support_faults(case: CaseTables) -> Iterator[Fault]:
    paired = {node for table in case.periodic for pair in table.pairs for node in pair}
    for index, load in enumerate(case.loads):
        if load.support in paired:
            cause = f'the support at "{load.support}" lies between two cells, so it cannot move'
            yield Fault(("loads", index, "support"), f"{cause}. Cut the cell at another place")


def _translation_faults(case: CaseTables) -> Iterator[Fault]:
    nothing = ROUNDING * abs(node_places(case)).max()
    for index, table in enumerate(case.periodic):
        steps, names = pair_steps(case, index), [f'["{a}", "{b}"]' for a, b in table.pairs]
        length, path = np.linalg.norm(steps[0]), ("periodic", index, "pairs")
        if length <= nothing:
            yield Fault(path, f"the nodes {names[0]} are in one place, so the cell has no length")
            continue
        for name, step in zip(names, steps, strict=True):
            if np.linalg.norm(step + steps[0]) <= TYPED * length:
                yield Fault(path, f"{name} runs the other way from {names[0]}: swap its two nodes")
            elif np.linalg.norm(step - steps[0]) > TYPED * length:
                yield Fault(
                    path,
                    f"the nodes {name} are {vector_text(case, step)} apart, and {names[0]} "
                    f"{vector_text(case, steps[0])}. All pairs of one table must be the same "
                    "translation apart, and each direction takes a table of its own",
                )


def _lattice_faults(case: CaseTables) -> Iterator[Fault]:
    steps, most = translations(case), 3 if case.in_space else 2
    if len(steps) > most:
        where = "space" if case.in_space else "a plane"
        cause = f"has {len(steps)} tables, and a frame in {where} repeats in at most {most}"
        yield Fault(("periodic",), f"{cause} directions. One table holds all pairs of a direction")
        return
    units = steps / np.linalg.norm(steps, axis=1, keepdims=True)
    for index in range(1, len(steps)):
        if np.linalg.svd(units[: index + 1], compute_uv=False).prod() < _FLAT:
            earlier = ("is parallel to that of periodic[1]", "lies in the plane of the other two")
            cause = f"its translation, {vector_text(case, steps[index])}, {earlier[index - 1]}"
            yield Fault(("periodic", index), f"{cause}. One table holds all pairs of a direction")
            return
    (home, shift), names = node_images(case), list(case.nodes)
    for node, direction in np.argwhere(shift > 1)[:1]:
        first = np.flatnonzero((home == home[node]) & (shift[:, direction] == 0))[0]
        yield Fault(
            ("periodic", int(direction), "pairs"),
            f'with the other tables, they make "{names[node]}" the node "{names[first]}" of two '
            "cells further on. A cell may join only its neighbours: take a larger one",
        )


def _support_faults(case: CaseTables) -> Iterator[Fault]:
    further = dict.fromkeys(f for member in case.members for f in further_fields(case, member))
    fields = (*case.kept_dofs, *further)

    def held(node: str) -> list[str]:
        names = (*case.possible_dofs, *further) if turned_support(case, node) else fields
        return [field for field in names if is_held(case, node, field)]

    for index, table in enumerate(case.periodic):
        for a, b in table.pairs:
            same = f'"{b}" is "{a}" of the next cell (periodic[{index + 1}])'
            turned = [turned_support(case, node) for node in (a, b)]
            axes = [own_axes(case, support) for support in turned if support]
            if ends := [node for node in (a, b) if case.supports.get(node) == "anechoic"]:
                yield Fault(("supports", ends[0]), f"cannot be anechoic, since {same}")
            elif held(a) != held(b):
                has = [f'"{node}" is held in {listed(held(node)) or "nothing"}' for node in (a, b)]
                cause = f"{has[0]}, and {has[1]}. Give both the same support, since {same}"
                yield Fault(("supports", b if b in case.supports else a), cause)
            elif axes and (len(axes) == 1 or abs(axes[0] - axes[1]).max() > 1e3 * ROUNDING):
                cause = f'the supports at "{a}" and "{b}" have different axes. Write them alike'
                yield Fault(("supports", b), f"{cause}, since {same}")
