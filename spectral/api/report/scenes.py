"""The model and its states in 3D, as the data that `assets/player.js` shows."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from spectral.api.report.store import Store
from spectral.arrays import Floats, Numbers
from spectral.io.load_cases import acting_loads
from spectral.io.static_results import ROUNDING
from spectral.model import Case
from spectral.model.values import DOFS
from spectral.output import Output
from spectral.plots import style
from spectral.plots.structure.frame import probe_label
from spectral.plots.style import evenly
from spectral.plots.symbols import spacing
from spectral.plots.view import view_of
from spectral.plots.waves.bands import representative_points
from spectral.scene import glyphs
from spectral.scene.frame import STAND_IN, FrameStations
from spectral.scene.loads import add_loads
from spectral.scene.mesh import Layer
from spectral.scene.parts import add_parts, next_cells
from spectral.scene.plate import PlateStations
from spectral.scene.states import State, States, stations_at_rest
from spectral.scene.symbols import FEW, Symbols

Json = dict[str, Any]

MOST_STATIONS, MOST_STATES, FEWEST_STATES = 16_000, 501, 4
# The largest motion is drawn as this share of the structure's size, unless that would turn a
# section by more than this many radians, or stretch or tilt a line by as much.
_AMPLITUDE, _STEEPEST = 0.08, 0.6
# The points of a Brillouin zone whose waves are shown.
_MOST_PHASES = 8
_COLOURS = {STAND_IN: "#d9b77c"}
_STEEL = "#93a9bd"
_LABELS = {
    "mode": "mode {:.0f}",
    "frequency": "{:.6g} Hz",
    **{f"phase_{k}": "phase {:.4g} rad" if k == 1 else "{:.4g} rad" for k in (1, 2, 3)},
    "time": "t = {:.6g} s",
    "damping_ratio": "ζ = {:.3g}",
    "load_factor": "load factor {:.6g}",
}


def model_scene(case: Case, store: Store) -> Json:
    """The model at rest, with all its loads and probes."""
    symbols = Symbols(case, stations_at_rest(case))
    add_parts(symbols)
    around = next_cells(symbols, symbols.frame) if case.periodic and symbols.frame else []
    add_loads(symbols, case.loads)
    spots = [symbols.spot_of(probe) for probe in case.probes]
    symbols.mark(
        ("probe", style.GREEN), glyphs.DIAMOND, [s._replace(radius=0.0) for s in spots], 0.2
    )
    if len(spots) <= FEW:
        symbols.in_front.add("probe")
    scene = _geometry(symbols, store, around)
    if case.plate and not case.plate.length:
        scene["notes"].append("It is endless along x. This is the stretch that is in use.")
    centre = symbols.stations.places[-1]
    scene["probes"] = [
        [probe_label(probe), *(spot.place - centre).tolist()]
        for probe, spot in zip(case.probes, spots, strict=True)
    ]
    return scene | {"kind": "model", "states": []}


def result_scene(case: Case, output: Output, store: Store, budget: int) -> Json | None:
    """The states of an output that has some, as many as fit in about `budget` bytes."""
    points = representative_points(output, _MOST_PHASES) if output.type == "bands" else None
    states = States(case, output, MOST_STATIONS, points)
    if not states.count:
        return None
    loads = [] if states.kind == "modes" else acting_loads(case, output)
    symbols = Symbols(case, states.stations)
    add_parts(symbols)
    add_loads(symbols, loads)
    scene, packer = _geometry(symbols, store), _Packer(symbols, states.kind == "modes")
    peak = np.nan_to_num(output["peak"]) if "peak" in output.variables else states.steps
    # States differ in cost: a young wave is mostly zeros, and so is one that has gone.
    trials = {int(index): Store() for index in (peak.argmax(), *evenly(states.count, 4)[1:])}
    for index, trial in trials.items():
        packer.pack(states[index], trial)
    cost = max(1, *(trial.size for trial in trials.values()))
    room = int(np.clip(budget // cost, FEWEST_STATES, MOST_STATES))
    stride = 1 if states.kind == "modes" else -(-states.count // room)
    shown = range(int(peak.argmax()) % stride, states.count, stride)[:room]
    packed = [packer.pack(states[index], store) for index in shown]
    if states.kind == "history":
        # The first moments of a blow may overshoot, so that all that follows can be seen.
        gains = [each["gain"] for each in packed if each["gain"]] or [0.0]
        gain = min(2.5 * min(gains), float(np.quantile(gains, 0.1)))
        packed = [each | {"gain": gain} for each in packed]
    notes = scene["notes"]
    if len(shown) < states.count:
        what = {"modes": "modes", "steady": "frequencies"}.get(states.kind, "instants")
        which = f"the first {len(shown)}" if stride == 1 else f"one in every {stride}"
        notes.append(f"To keep the file small, this shows {which} of the {states.count} {what}.")
    if output.type == "bands":
        notes.append("One cell is drawn, at the corners of a path or at evenly chosen points.")
    if states.thinning:
        notes.append(f"Drawn through {states.thinning}, so shorter waves and peaks may be missed.")
    if output.type == "field" and isinstance(states.stations, FrameStations):
        ends = np.zeros((len(case.members), 2, 6))
        if np.isnan(states.stations.at_nodes(ends)[:, 0]).any() and "quantity" not in output.attrs:
            notes.append("A field holds only the members' motion. Parts off them are not drawn.")
    if case.plate and case.nodes and "quantity" not in output.attrs:
        if output.type == "field":
            notes.append("A field holds only the plate's motion. Nodes off it are not drawn.")
        elif case.members:
            notes.append("Only the nodes' motion is stored, so members do not bend between them.")
    return scene | {"kind": states.kind, "states": packed}


def _geometry(symbols: Symbols, store: Store, around: Sequence[Layer] = ()) -> Json:
    case, stations, frame = symbols.case, symbols.stations, symbols.frame
    layers, notes = [*stations.surfaces(), stations.outline()], []
    scene: Json = {"up": 2, "flat": False, "nodes": [], "probes": []}
    if isinstance(stations, FrameStations):
        scene["up"], scene["flat"] = int(view_of(case).matrix[1].argmax()), not case.in_space
        scene["sections"] = bool(stations.surfaces())
    elif stations.plate.walls and len(stations.x) > 1:
        # Folds stay dark, where the colours on both sides would hide them.
        layers.insert(0, replace(layers[-1], role="symbol"))
    elif frame:
        # As rigid parts, members are hidden where their motion is not known.
        layers += [replace(each, role="rigid") for each in (*frame.surfaces(), frame.outline())]
    if frame and case.nodes:
        scene["nodes"] = [int(frame.grid.size), store.text("\0".join(map(_tidy, case.nodes)))]
        if any(layer.name == STAND_IN for layer in layers):
            notes.append(
                "A section given by numbers has no shape. It is drawn as a diamond, as deep and as "
                "wide as a solid rectangle with its radii of gyration."
            )
        solid = {
            int(k) for layer in frame.surfaces() for k in np.unique(frame.owner[layer.station])
        }
        if bare := len(case.members) - len(solid):
            notes.append(f"Members drawn as bare lines, for want of a size: {bare}.")
    return scene | {
        "stations": store.array((stations.places - stations.places[-1]).T, "f4"),
        "centre": stations.places[-1].tolist(),
        "owner": store.array(stations.owner, "u4"),
        "names": store.text("\0".join(map(_tidy, stations.names))),
        "layers": [
            _layer(layer, stations.places, store) | {"front": layer.name in symbols.in_front}
            for layer in (*layers, *symbols.layers(), *around)
            if len(layer.cells)
        ],
        "notes": notes,
    }


def _tidy(name: str) -> str:
    return name.replace("\0", " ")


def _layer(layer: Layer, places: Floats, store: Store) -> Json:
    arms = layer.places - places[layer.station]
    # Rounding would keep equal arms from compressing.
    grain = 2.0 ** (np.ceil(np.log2(abs(arms).max() or 1.0)) - 20)
    packed = {
        "name": layer.name,
        "role": layer.role,
        "colour": layer.colour or _COLOURS.get(layer.name, _STEEL),
        "corners": layer.cells.shape[1],
        "cells": store.array(layer.cells, "u4"),
        "station": store.array(layer.station, "u4"),
        "arm": store.array(np.rint(arms / grain) * grain + 0.0, "f4"),
    }
    if layer.other is not None:
        packed |= {"other": store.array(layer.other, "u4"), "share": store.array(layer.share, "f4")}
    return packed


class _Packer:
    """Packs states on the stations of `symbols`. `relative` ones have no scale of their own."""

    def __init__(self, symbols: Symbols, relative: bool) -> None:
        stations, self._relative = symbols.stations, relative
        self._size, self._radii, lines = symbols.size, symbols.radii, stations.lines()
        lengths = np.linalg.norm(np.diff(stations.places[lines], axis=1)[:, 0], axis=1)
        apart = lengths > 1e-6 * self._size
        self._lines, self._lengths = lines[apart], lengths[apart]
        self._amplitude = _AMPLITUDE * self._size
        self._shown = stations.grid.ravel() if stations.grid.size else np.arange(symbols.ground)
        self._flat = isinstance(stations, PlateStations) and not stations.plate.walls
        if isinstance(stations, FrameStations):
            # A long row of short members would be lost in its own motion.
            self._amplitude = min(self._amplitude, 3 * spacing(stations.places[stations.nodes]))
            self._radii = np.where(self._radii > 0, self._radii, 0.01 * self._size)

    def pack(self, state: State, store: Store) -> Json:
        """A state's packed channels, and how to show it.

        `colour` names the channel to colour it by, `peak` is its largest translation, `phase` (rad)
        the instant of that peak, and `gain` the factor that makes its motion plain to see.
        """
        label = ", ".join(_LABELS[key].format(value) for key, value in state.facts.items())
        motion = np.zeros((len(self._radii), 6)) if state.motion is None else state.motion
        moved, turned = (_peak(np.linalg.norm(part, axis=1)) for part in np.split(motion, 2, 1))
        twisted = _peak(np.linalg.norm(motion[:, 3:], axis=1) * self._radii)
        others = max((_peak(each.values) for each in state.quantities), default=0.0)
        leading = motion[:, :3] if moved >= 0.5 * twisted else motion[:, 3:]
        colour = "uz" if self._flat else "translation" if moved >= 0.5 * twisted else "rotation"
        whole = max(moved, turned * self._size)
        if state.quantities and (not whole or (self._relative and whole < ROUNDING * others)):
            first = max(state.quantities, key=lambda each: _peak(each.values))
            leading, colour, moved, turned = first.values, first.name, 0.0, 0.0
        largest = np.nan_to_num(leading).flat[np.argmax(abs(np.nan_to_num(leading)))]
        factor = 1.0
        if self._relative and largest:
            factor = abs(largest) / largest / _peak(np.linalg.norm(np.c_[leading], axis=1))
        size = float(abs(factor))

        channels = []
        for index, dof in enumerate(DOFS):
            peak, lever, unit = (moved, 1, "m") if index < 3 else (turned, self._size, "rad")
            if peak * lever > ROUNDING * whole and _peak(motion[:, index]) > 1e-4 * peak:
                packed = store.rounded(factor * motion[:, index], size * peak)
                channels.append({"name": dof, "dof": index, "unit": unit, **packed})
        for _, name, unit, values in state.quantities:
            packed = store.rounded(factor * values, size * _peak(values))
            channels.append({"name": name, "unit": unit, **packed})
        steepest = max(turned, self._steepest(motion) if moved else 0.0)
        shrink = size * max(moved / self._amplitude, steepest / _STEEPEST)
        lead = factor * largest
        if np.isnan(np.c_[leading][self._shown]).any(axis=1).all():
            label += ", no shape"
        elif self._relative and not largest:
            label += ", no deflection" if self._flat else ", at rest at every stored point"
        return {
            "label": label,
            "channels": channels,
            "colour": colour,
            "gain": 1 / shrink if shrink else 0.0,
            "peak": size * moved,
            "phase": -float(np.angle(-lead if lead.real < 0 else lead)),
        }

    def _steepest(self, motion: Numbers) -> float:
        """The largest slope or strain between neighbouring stations."""
        steps = np.linalg.norm(
            motion[self._lines[:, 1], :3] - motion[self._lines[:, 0], :3], axis=1
        )
        return _peak(steps / self._lengths)


def _peak(values: Numbers) -> float:
    sizes = abs(values)
    return float(sizes[np.isfinite(sizes)].max(initial=0.0))
