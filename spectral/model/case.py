"""A whole case: the structure, its loads and probes, and the analyses to run."""

import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any, Self, TypeVar

from pydantic import PrivateAttr

from spectral.errors import InputError, SpectralWarning
from spectral.model.case_tables import CaseTables
from spectral.model.checks import validate
from spectral.model.cycles import change_warnings, cycle_warnings
from spectral.model.faults import Fault, refusal, suggest
from spectral.model.loads import SIZE_KEYS, Load
from spectral.model.parameters import Uses, has_unit, parameters_of
from spectral.model.preload import Preload
from spectral.model.signals import READING_KEYS, Record
from spectral.model.table import detached, plain
from spectral.warning_names import sift

SomeCase = TypeVar("SomeCase", bound="Case")


class Case(CaseTables):
    """Everything that a case file says, with the same names.

    Building one checks it, and raises an `InputError` that lists every fault. Its dicts may be
    edited in place: it is then checked anew whenever it is used.

    >>> case = sp.Case(
    ...     dofs=["uy"],
    ...     parameters={"k": "4 kN/m"},
    ...     nodes={"box": (0, 0)},
    ...     masses=[sp.Mass(node="box", mass="10 kg")],
    ...     springs=[sp.Spring(node="box", dof="uy", stiffness="=k")],
    ...     analyses={"modes": sp.Modes(count=1)},
    ... )
    >>> sp.run(case)["modes"].frequency.round(3).tolist()
    [3.183]
    >>> case.with_parameters(k="9 N/mm").springs[0].stiffness
    9000.0
    """

    _uses: Uses = PrivateAttr(default_factory=dict)
    _preload: Preload | None = PrivateAttr(default=None)

    def __init__(self, /, **data: Any) -> None:
        source = plain(data)
        self._uses = validate(self, source).uses
        self._remember(source)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Case) and self.__dict__ == other.__dict__

    def __repr__(self) -> str:
        """The title, the size of each table and the analyses' names. `as_given` has the rest."""
        parts = [repr(self.title)] * bool(self.title) + ["plate"] * (self.plate is not None)
        for key, value in vars(self).items():
            if key in ("dofs", "accept") or not (value and isinstance(value, dict | list | tuple)):
                continue
            named = key in ("parameters", "analyses")
            parts.append(f"{key}: {', '.join(map(str, value)) if named else len(value)}")
        return f"<Case {'; '.join(parts)}>"

    def __copy__(self) -> Self:
        return self._copy({})

    def __deepcopy__(self, memo: dict[int, Any] | None = None) -> Self:
        return self._copy({})

    def __getstate__(self) -> dict[Any, Any]:
        # Edits are told by identity, which a pickle loses, so they are worked in first.
        case = checked(self)
        return CaseTables.__getstate__(case) | {"given": case._given}

    def __setstate__(self, state: dict[Any, Any]) -> None:
        super().__setstate__(state)
        self._remember(state["given"])

    def as_given(self) -> dict[str, Any]:
        """A copy of the case as it was given and edited, with its units and expressions."""
        source: dict[str, Any] = plain(self._wording())
        return source

    def parameter_unit(self, name: str) -> str | None:
        """The SI unit of a parameter and of its swept values. None for a bare number."""
        return parameters_of(self._wording()).unit(name)

    def load_has_unit(self, index: int) -> bool:
        """Whether a load's size was given with a unit, so that its record must be a pure number."""
        given = self._wording()
        parameters = parameters_of(given)
        sizes = (given["loads"][index].get(key) for key in SIZE_KEYS)
        return bool(self.loads[index].gravity) or any(has_unit(s, parameters) for s in sizes)

    def with_parameters(self, /, **values: float | str) -> Self:
        """The case with other values of its parameters, checked anew.

        A bare number is in the parameter's SI unit. Records are kept and not read again, so a
        change to how one is read is refused.
        """
        case = at_parameters(self, values)
        self._warn_of(self._edited_parameters() | plain(values))
        return case

    def with_records(self, records: Mapping[int, Record]) -> Self:
        """The case with records in the signals of its loads, which are indexed from 0."""
        case = checked(self)
        given = case._wording()
        loads, worded = list(case.loads), list(given.get("loads", ()))
        for index, record in records.items():
            signal = loads[index].signal if 0 <= index < len(loads) else None
            if signal is None or signal.shape is not None or not isinstance(record, Record):
                raise InputError(f"loads[{index + 1}]: is not a load that can take this record")
            signal = signal.model_copy(update={"record": record})
            loads[index] = loads[index].model_copy(update={"signal": signal})
            worded[index] = worded[index] | {"signal": worded[index]["signal"] | {"record": record}}
        if records:
            vars(case)["loads"] = tuple(loads)
            case._remember(given | {"loads": worded})
        return case

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """An independent copy with some tables replaced, which is checked when it is used."""
        return self._copy(update or {})

    def _copy(self, update: Mapping[str, Any]) -> Self:
        """A copy that shares nothing that can be edited. An `update` counts as an edit."""
        case = CaseTables.__copy__(self)
        vars(case).update(update)
        case.__pydantic_fields_set__.update(update)
        for slot in ("_given", "_snapshot"):
            object.__setattr__(case, slot, getattr(self, slot))
        object.__delattr__(case, "_original")  # or a chain of copies would keep the first alive
        vars(case).update(detached(vars(case)))
        return case

    def _edited_parameters(self) -> dict[str, Any]:
        """The parameters that were there at the start and have been assigned since, as assigned."""
        now, before = self.parameters, self._snapshot.get("parameters")
        if not (isinstance(now, dict) and isinstance(before, dict)):
            return {}
        return dict(plain({k: v for k, v in now.items() if k in before and v is not before[k]}))

    def _wording(self) -> dict[str, Any]:
        given = super()._wording()
        if edited := self._edited_parameters():
            old = parameters_of(self._given)
            for name in filter(old.unit, edited):
                with suppress(ValueError):  # a value of another kind stands as it is written
                    given["parameters"][name] = old.in_own_unit(name, edited[name])
        return given

    def _warn_of(self, changes: Mapping[str, Any]) -> None:
        """Warn of new values of parameters in which cycles and radians could be confused."""
        old = parameters_of(self._given)
        for name, value in changes.items():
            doubts = change_warnings(old, self._uses, name, [value], f"parameters.{name}")
            for doubt in sift(doubts, self.accept)[0]:
                warnings.warn(doubt, SpectralWarning, stacklevel=3)


def checked(case: SomeCase) -> SomeCase:
    """A valid copy of `case` with its edits worked in, which later edits do not reach."""
    if not case._is_edited():
        return case.model_copy()
    fresh = at_parameters(case, {})
    case._warn_of(case._edited_parameters())
    return fresh


def at_parameters(case: SomeCase, values: Mapping[str, Any]) -> SomeCase:
    """`Case.with_parameters` without its warnings, for values that are known to be in SI."""
    source = case._wording()
    parameters = parameters_of(source)
    given, faults = dict(parameters.given), []
    for name, value in plain(values).items():
        try:
            if name not in given:
                raise ValueError(f"unknown parameter{suggest(name, given)}")
            given[name] = parameters.in_own_unit(name, value)
        except ValueError as error:
            faults.append(Fault(("parameters", name), str(error)))
    if faults:
        raise refusal(faults, None)
    changed = type(case)(**source | {"parameters": given} if values else source)
    if faults := list(_stale_records(case._snapshot.get("loads", ()), changed)):
        raise refusal(faults, None)
    return changed


def preloaded(case: Case, preload: Preload | None) -> Case:
    """A copy of a checked case that carries a `preload`, for one analysis to solve."""
    copy = case.model_copy()
    copy._preload = preload
    return copy


def preload_of(case: Case) -> Preload | None:
    """The forces that `preloaded` has put on a case."""
    return case._preload


def unit_warnings(case: Case) -> list[str]:
    """Where the expressions or the swept values of a checked case may confuse Hz and rad/s."""
    return cycle_warnings(case._wording(), case._uses)


def _stale_records(old: Iterable[Load], new: Case) -> Iterator[Fault]:
    """Faults for the keys of `new` that would change how a record was read for the `old` loads,
    since a record is not read again.
    """
    cause = (
        "a record is read once, so this cannot follow an edit, or a parameter that is swept or "
        "changed. Run the case file once for each value, or give a signal that has no record yet"
    )
    signals = [load.signal for load in old if load.signal and load.signal.record is not None]
    for index, load in enumerate(new.loads):
        read = [signal for signal in signals if load.signal and signal.record is load.signal.record]
        for key in ("file", *READING_KEYS) if read else ():
            if all(getattr(signal, key) != getattr(load.signal, key) for signal in read):
                yield Fault(("loads", index, "signal", key), cause)
