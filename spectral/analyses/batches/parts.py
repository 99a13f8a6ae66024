"""An analysis in numbered parts, which may be solved anywhere, in any order and in several runs."""

import re
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from typing import Protocol

from spectral.context import Context
from spectral.errors import SpectralError, explained
from spectral.output import Output

_FIGURES = re.compile(r"([-+]?\d[\d.]*(e[-+]?\d+)?(, )?)+")

Outcome = Output | SpectralError
Arrivals = Generator[tuple[int, Outcome], None, None]
# Solves the parts of the given numbers, and gives each as it ends.
PartSolver = Callable[[Sequence[int]], Arrivals]


class Solved(Protocol):
    """Where finished parts are kept, by number: a dict will do.

    A part comes back with arrays that may be readable only whole, as `[...]`, or by `slabs`.
    """

    def __setitem__(self, part: int, output: Output, /) -> None: ...
    def __getitem__(self, part: int, /) -> Output: ...
    def __contains__(self, part: object, /) -> bool: ...
    def __iter__(self) -> Iterator[int]: ...
    def __len__(self) -> int: ...


def outcome_of(solve: Callable[[], Output]) -> Outcome:
    """What `solve` returns, or why it fails."""
    try:
        return solve()
    except OSError:  # a full disk is no fault of the part
        raise
    except Exception as error:
        # A copy, since a traceback would keep the part's arrays alive.
        failure = explained(error)
        return type(failure)(*failure.args)


def complete(
    count: int, solved: Solved, solve: PartSolver, context: Context
) -> Iterator[tuple[int, SpectralError]]:
    """Put into `solved` those of `count` parts that it lacks, and give each one that fails."""
    wanted = [part for part in range(count) if part not in solved]
    context.progress(len(solved), count)
    with closing(solve(wanted)) as arrivals:  # an interruption ends the work in hand at once
        for done, (part, outcome) in enumerate(arrivals, len(solved) + 1):
            if isinstance(outcome, Output):
                solved[part] = outcome
            else:
                yield part, outcome
            context.progress(done, count)


def kinds_of(messages: Iterable[tuple[int, str]]) -> list[dict[str, list[int]]]:
    """The parts that gave each message. Messages that differ only in figures are of one kind."""
    kinds: dict[str, dict[str, list[int]]] = {}
    for part, message in messages:
        kinds.setdefault(_FIGURES.sub("#", message), {}).setdefault(message, []).append(part)
    return list(kinds.values())
