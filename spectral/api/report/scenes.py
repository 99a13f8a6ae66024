"""The model and its states in 3D, as the data that `assets/player.js` shows."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from spectral.api.report.store import Store
from spectral.arrays import Floats, Numbers
from spectral.io.load_cases import acting_loads
from spectral.io.static_results import ROUNDING
from spectral.model import Case, Load
from spectral.model.values import DOFS
from spectral.output import Output
from spectral.plots import style
from spectral.plots.scenes import evenly
from spectral.plots.symbols import spacing
from spectral.plots.view import view_of
from spectral.scene import glyphs
from spectral.scene.frame import MEMBER, STAND_IN, FrameStations
from spectral.scene.loads import add_loads
from spectral.scene.mesh import Layer, chains
from spectral.scene.plate import PlateStations
from spectral.scene.states import State, States, stations_at_rest
from spectral.scene.symbols import FEW, Symbols, add_parts

Json = dict[str, Any]

MOST_STATIONS, MOST_STATES, FEWEST_STATES = 16_000, 501, 4
# The largest motion is drawn as this share of the structure's size, unless that would turn a
# section by more than so many radians, or stretch or tilt a line by as much.
_AMPLITUDE, _STEEPEST = 0.08, 0.6
_COLOURS = {STAND_IN: "#d9b77c"}
_STEEL = "#93a9bd"
_LABELS = {
    "mode": "mode {:.0f}",
    "frequency": "{:.6g} Hz",
    "time": "t = {:.6g} s",
    "damping_ratio": "ζ = {:.3g}",
    "load_factor": "load factor {:.6g}",
}


def model_scene(case: Case, store: Store) -> Json:
    """The model at rest, with all its loads and probes."""
    symbols = _symbols(case, stations_at_rest(case), case.loads)
    spots = [symbols.spot_of(probe) for probe in case.probes]
    symbols.mark(
        ("probe", style.GREEN), glyphs.DIAMOND, [s._replace(radius=0.0) for s in spots], 0.2
    )
    if len(spots) <= FEW:
        symbols.in_front.add("probe")
    symbols.in_front.add("outline")  # of a plate, which would else flicker within its slabs
    scene = _geometry(symbols, store)
    centre = symbols.stations.places[-1]
    scene["probes"] = [
        [probe.name, *(spot.place - centre).tolist()]
        for probe, spot in zip(case.probes, spots, strict=True)
    ]
    return scene | {"kind": "model", "states": []}


def result_scene(case: Case, output: Output, store: Store, budget: int) -> Json | None:
    """The states of an output that has some, as many as fit in about `budget` bytes."""
    states = States(case, output, MOST_STATIONS)
    if not states.count:
        return None
    loads = [] if states.kind == "modes" else acting_loads(case, output)
    symbols = _symbols(case, states.stations, loads)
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
    if states.thinning:
        notes.append(f"Drawn through {states.thinning}, so shorter waves and peaks may be missed.")
    if output.type == "field" and isinstance(states.stations, FrameStations):
        ends = np.zeros((len(case.members), 2, 6))
        if np.isnan(states.stations.at_nodes(ends)[:, 0]).any() and "quantity" not in output.attrs:
            notes.append("A field holds only the members' motion. Parts off them are not drawn.")
    return scene | {"kind": states.kind, "states": packed}


def _symbols(case: Case, stations: FrameStations | PlateStations, loads: Sequence[Load]) -> Symbols:
    symbols = Symbols(case, stations)
    add_parts(symbols)
    add_loads(symbols, loads)
    return symbols


def _geometry(symbols: Symbols, store: Store) -> Json:
    case, stations = symbols.case, symbols.stations
    layers, notes = list(stations.surfaces()), []
    scene: Json = {"up": 2, "flat": False, "nodes": [], "probes": []}
    if isinstance(stations, FrameStations):
        # A member that is thinner than a pixel, or has no section, still shows as its axis.
        lines, name = stations.lines(), "member axis"
        scene["up"], scene["flat"] = int(view_of(case).matrix[1].argmax()), not case.in_space
        scene["nodes"] = [int(stations.grid.size), store.text("\0".join(map(_tidy, case.nodes)))]
        if any(layer.name == STAND_IN for layer in layers):
            notes.append(
                "A section given by numbers has no shape. It is drawn as a diamond, as deep and as "
                "wide as a solid rectangle with its radii of gyration."
            )
        solid = {int(k) for layer in layers for k in np.unique(stations.owner[layer.station])}
        if bare := len(case.members) - len(solid):
            notes.append(f"Members drawn as bare lines, for want of a size: {bare}.")
        scene["sections"] = any(layer.name in (MEMBER, STAND_IN) for layer in layers)
    else:
        lines, name = np.vstack([chains(stations.grid[[0, -1]]), chains(_rim(stations))]), "outline"
    if len(lines):
        places = stations.places[:-1]
        layers.append(Layer(name, places, lines, np.arange(len(places)), colour="#51606f"))
    return scene | {
        "stations": store.array((stations.places - stations.places[-1]).T, "f4"),
        "centre": stations.places[-1].tolist(),
        "owner": store.array(stations.owner, "u4"),
        "names": store.text("\0".join(map(_tidy, stations.names))),
        "layers": [
            _layer(layer, stations.places, store) | {"front": layer.name in symbols.in_front}
            for layer in (*layers, *symbols.layers())
        ],
        "notes": notes,
    }


def _rim(stations: PlateStations) -> Numbers:
    """The rows (row, x) of a grid that are its sides, or are nearest to a seam within it."""
    return np.asarray(
        stations.grid.T[np.unique(abs(stations.y - stations.seams[:, None]).argmin(1))]
    )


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
        if isinstance(stations, FrameStations):
            # A long row of short members would be lost in its own motion.
            self._amplitude = min(self._amplitude, 3 * spacing(stations.places[stations.nodes]))
            self._radii = np.where(self._radii > 0, self._radii, 0.01 * self._size)

    def pack(self, state: State, store: Store) -> Json:
        """A state's channels, the one to colour it by, its `peak` translation with its `phase`
        (rad), and the `gain` that makes its motion plain to see."""
        label = ", ".join(_LABELS[key].format(value) for key, value in state.facts.items())
        motion = np.zeros((len(self._radii), 6)) if state.motion is None else state.motion
        moved, turned = (_peak(np.linalg.norm(part, axis=1)) for part in np.split(motion, 2, 1))
        twisted = _peak(np.linalg.norm(motion[:, 3:], axis=1) * self._radii)
        others = max((_peak(each.values) for each in state.quantities), default=0.0)
        leading = motion[:, :3] if moved >= 0.5 * twisted else motion[:, 3:]
        colour = (
            "uz" if not state.turns else "translation" if moved >= 0.5 * twisted else "rotation"
        )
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
        return {
            "label": label + ", no shape" * bool(np.isnan(leading[:-1]).all()),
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
