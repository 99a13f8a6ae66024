"""The analyses that a deck's subcases ask for."""

import re

from spectral.errors import InputError
from spectral.io.decks.deck import DEFAULT_MODES, Entry
from spectral.io.decks.nastran.bulk import Bulk
from spectral.io.decks.nastran.control import Subcase
from spectral.io.decks.nastran.loads import Loads
from spectral.io.decks.nastran.supports import Supports
from spectral.io.decks.numbers import fortran_real
from spectral.model.values import DOFS

# Commands that load a static subcase in ways that are not read.
_OTHER_LOADING = ("TEMPERATURE", "DEFORM", "CLOAD", "P2G", "BOLTLD")
_STATSUB = ("STATSUB", "STATSUB(PREL)")
_KINDS = {"STAT": "static", "MODE": "modes", "BUCK": "buckling"}


class _LeftOutError(Exception):
    """Why a subcase is not carried over."""


def read_requests(bulk: Bulk, supports: Supports, loads: Loads) -> None:
    """Give the deck its `analyses`, and say which subcases are left out."""
    _Requests(bulk, supports, loads).read()


class _Requests:
    """Turns a deck's subcases into analyses."""

    def __init__(self, bulk: Bulk, supports: Supports, loads: Loads) -> None:
        self._bulk, self._supports, self._loads = bulk, supports, loads
        self._subcases = {subcase.number: subcase for subcase in bulk.control.subcases}
        self._methods = bulk.by_number("EIGB") | bulk.by_number("EIGR") | bulk.by_number("EIGRL")
        self._preloading = {s.selected(key) for s in bulk.control.subcases for key in _STATSUB}

    def read(self) -> None:
        """Carry over each subcase. Bulk data alone gets statics and modes from its own cards."""
        bulk, analyses = self._bulk, self._bulk.deck.analyses
        for subcase in bulk.control.subcases if bulk.control.is_given else ():
            try:
                self._carry(subcase)
            except _LeftOutError as reason:
                bulk.deck.left_out.append(f"subcase {subcase.number} is left out: {reason}.")
        if not bulk.control.is_given:
            for name in (name for name, loads_ in bulk.deck.loads.items() if loads_):
                self._add_static(name)
            bulk.deck.left_out += [f"a load is left out: {x}." for x in bulk.deck.refusals.values()]
            if self._methods:
                analyses["modes"] = {"type": "modes"} | self._extent(min(self._methods))
        if not analyses:
            analyses["modes"] = {"type": "modes", "count": DEFAULT_MODES}

    def _kind(self, subcase: Subcase) -> str:
        """What a subcase does, or "" if that is nothing that is carried over."""
        solution, has_method = self._bulk.control.solution, "METHOD" in subcase.commands
        if analysis := subcase.text("ANALYSIS"):
            return _KINDS.get(analysis[:4], "")
        if solution == "buckling":
            is_first = subcase is self._bulk.control.subcases[0] and len(self._subcases) > 1
            return "buckling" if has_method and not is_first else "static"
        if solution in ("static", "second order"):
            return "static"
        if subcase.number in self._preloading or (solution == "preloaded modes" and not has_method):
            return "static"
        if has_method and (solution or not self._bulk.control.sol):
            return "modes"
        return "static" if not self._bulk.control.sol else ""

    def _carry(self, subcase: Subcase) -> None:
        kind, control = self._kind(subcase), self._bulk.control
        if subcase.kind == "REPCASE":
            return
        if subcase.kind in ("SYM", "SYMCOM"):
            raise _LeftOutError(f"{subcase.kind} is not read")
        if not kind and control.solution == "modes" and not subcase.text("ANALYSIS"):
            raise _LeftOutError("it has no METHOD")
        if not kind:
            asked = subcase.text("ANALYSIS") or f"SOL {control.sol}"
            raise _LeftOutError(f"only statics, modes and buckling are carried over, not {asked}")
        if subcase.kind == "SUBCOM":
            self._add_static(self._combination(subcase))
            return
        self._require_constraints(subcase)
        if kind == "static":
            self._static(subcase)
            return
        if (method := subcase.selected("METHOD")) not in self._methods:
            raise _LeftOutError("its METHOD selects no EIGRL, EIGR or EIGB")
        analysis = {"type": kind} | self._extent(method or 0, kind == "buckling")
        source = subcase.preload_source
        if kind == "buckling" and "STATSUB(PREL)" in subcase.commands:
            raise _LeftOutError("buckling under a constant STATSUB(PRELOAD) is not offered")
        if kind == "buckling" or control.solution == "preloaded modes":
            statics = (n for n, each in self._subcases.items() if self._kind(each) == "static")
            source = source or next(statics, subcase.number)
        if source:
            analysis["preload"] = self._preload(source)
        self._add(kind, subcase, analysis)
        if "DLOAD" in subcase.commands:
            text = f"subcase {subcase.number} has its modes, and not its response to DLOAD."
            self._bulk.deck.left_out.append(text)

    def _static(self, subcase: Subcase) -> None:
        is_second = self._bulk.control.solution in ("second order", "preloaded modes")
        if is_second and subcase is not self._bulk.control.subcases[0]:
            name = source = self._preload(self._bulk.control.subcases[0].number)
        else:
            number = subcase.preload_source
            name, source = self._load_case(subcase), self._preload(number) if number else ""
        if source:
            analysis = {"type": "static", "load_cases": [name], "preload": source}
            self._add("second_order", subcase, analysis)
        else:
            self._add_static(name)

    def _add(self, name: str, subcase: Subcase, analysis: Entry) -> None:
        analyses = self._bulk.deck.analyses
        if analysis not in analyses.values():
            analyses[name + f"_{subcase.number}" * (name in analyses)] = analysis

    def _add_static(self, name: str) -> None:
        static = self._bulk.deck.analyses.setdefault("static", {"type": "static", "load_cases": []})
        static["load_cases"] += [name] * (name not in static["load_cases"])

    def _require_constraints(self, subcase: Subcase) -> None:
        if not self._supports.suits(subcase):
            remedy = f"Import the deck again with subcase = {subcase.number}"
            raise _LeftOutError(f"it has other constraints than those applied. {remedy}")

    def _preload(self, number: int) -> str:
        if number not in self._subcases:
            raise _LeftOutError(f"STATSUB names the subcase {number}, which the deck lacks")
        if not self._supports.suits(self._subcases[number]):
            raise _LeftOutError(f"its preload, subcase {number}, has other constraints than it has")
        return self._load_case(self._subcases[number])

    def _load_case(self, subcase: Subcase) -> str:
        """The name of the load case that a static subcase has."""
        for command in (command for command in _OTHER_LOADING if command in subcase.commands):
            raise _LeftOutError(f"{command} is not read")
        bulk = self._bulk
        if bulk.parameter("INREL", 0.0) or bulk.cards("SUPORT"):
            raise _LeftOutError("inertia relief, and statics on a SUPORT, are not offered")
        if (number := subcase.selected("LOAD")) is None:
            self._loads.define(name := "enforced", [(1.0, None)])
            return self._usable(name)
        return self._usable(str(number))

    def _combination(self, subcase: Subcase) -> str:
        """The load case of a SUBCOM: its factors times the loads of the subcases before it."""
        factors = [fortran_real(word) for word in re.split(r"[,\s]+", subcase.text("SUBSEQ"))]
        earlier = self._bulk.control.subcases[: self._bulk.control.subcases.index(subcase)]
        earlier = [each for each in earlier if each.kind == "SUBCASE"][-len(factors) :]
        if None in factors or len(earlier) < len(factors):
            raise _LeftOutError("its SUBSEQ does not fit the subcases before it")
        parts = [(factor, each) for factor, each in zip(factors, earlier, strict=True) if factor]
        for _, each in parts:
            self._preload(each.number)
        name = f"subcom_{subcase.number}"
        self._loads.define(name, [(factor, each.selected("LOAD")) for factor, each in parts])
        return self._usable(name)

    def _usable(self, name: str) -> str:
        deck = self._bulk.deck
        if not deck.loads.get(name):
            raise _LeftOutError(deck.refusals.get(name, "it has no load"))
        return name

    def _is_free(self) -> bool:
        """Whether no support, spring or bush joins the structure to the ground."""
        tables = self._bulk.deck.tables
        connectors = (*tables.get("springs", ()), *tables.get("bushes", ()))
        return not (self._supports.held or any("node" in each for each in connectors))

    def _extent(self, method: int, buckles: bool = False) -> Entry:
        """The keys that say how many modes an EIGRL, EIGR or EIGB asks for."""
        card, notes = self._methods[method], self._bulk.deck.request_notes
        start = 1 if card.name == "EIGRL" else 2
        low, high = card.real(start, "its lower bound", 0.0), card.real(start + 1, "its bound", 0.0)
        count = card.integer(3 if card.name == "EIGRL" else 5, "ND", 0)
        if card.name != "EIGRL" and not count and (buckles or not high):
            count = 3 * card.integer(4, "NE", 0)
        if count < 0:
            raise InputError(f"{card}: ND must not be negative")
        if low > 0 and not buckles:
            notes.append(
                f"Modes are counted from 0 Hz, and not from the {low:g} Hz of {card.label}."
            )
        # A count above the mesh's number of dofs means all modes, but exact members have no end of
        # them.
        if count > 6 * len(self._bulk.places) and count > DEFAULT_MODES:
            count = 0 if high > 0 and not buckles else 2 * DEFAULT_MODES
            if count:
                notes.append(f"{card.label} asks for all modes, and the lowest {count} are taken.")
        elif count and low > 0 and not buckles and self._is_free():
            count += len(DOFS)  # the bound is there to pass over the rigid motions
        if not count and high > 0 and not buckles:
            return {"below": high}
        return {"count": count or (1 if buckles or card.name == "EIGRL" else DEFAULT_MODES)}
