"""Telling the user of work that will take minutes or gigabytes, before it does.

Forecasts come from counted work and from the clock. Nothing reads them back, so they cannot change
a result.
"""

import time
from collections.abc import Callable

from spectral.context import Context

#: The least time (s) and size (bytes) that get a forecast.
LONG, LARGE = 90.0, 1e9
# The rate of progress is measured over at least this many seconds.
_TIMED = 2.0
# A forecast is repeated once it has grown by this factor.
_REVISED = 3.0

Clock = Callable[[], float]


class Pace:
    """Turns reports of progress into the seconds that are left, and passes those to `expect`.

    It times from the first report, which leaves out compiling. A count that falls starts anew.
    """

    def __init__(self, expect: Callable[[float], None], clock: Clock = time.monotonic) -> None:
        self._expect, self._clock = expect, clock
        self._start, self._first, self._last = 0.0, 0, 0

    def __call__(self, done: int, total: int | None) -> None:
        now = self._clock()
        if not (total and 0 < self._last <= done):
            self._start, self._first = now, done
        elif done > self._first and now - self._start >= _TIMED:
            self._expect((now - self._start) * (total - done) / (done - self._first))
        self._last = done if total else 0


def open_ended(context: Context) -> Callable[[int, int | None], None]:
    """A progress callback for work whose total may grow: it forecasts, but shows no percentage."""
    pace = Pace(context.expect_seconds)

    def report(done: int, total: int | None) -> None:
        pace(done, total)
        context.progress(done, None)

    return report


class Forecast:
    """Passes one analysis's estimates of time, memory and disk to `tell`, if they are large."""

    def __init__(self, tell: Callable[[str], None], clock: Clock = time.monotonic) -> None:
        self._tell, self._clock, self._start = tell, clock, clock()
        self._whole_seconds = self._bytes = 0.0

    def time(self, seconds: float) -> None:
        """At least about this many `seconds` of work are left."""
        whole = self._clock() - self._start + seconds
        if seconds >= LONG and whole > _REVISED * self._whole_seconds:
            self._whole_seconds = whole
            self._tell(f"expect about {_duration(seconds)} more.")

    def memory(self, size: float) -> None:
        """At least `size` bytes of memory will be needed."""
        if size >= LARGE and size > _REVISED * self._bytes:
            self._bytes = size
            self._tell(f"expect to need at least {size / 1e9:,.1f} GB of memory.")

    def disk(self, size: float) -> None:
        """At least `size` bytes will be written."""
        if size >= LARGE:
            self._tell(f"expect to write at least {size / 1e9:,.1f} GB.")


def _duration(seconds: float) -> str:
    """A time in days, hours or minutes: the largest unit of which it rounds to two or more."""
    units = ((86_400, "days"), (3600, "hours"), (60, "minutes"))
    size, unit = next(each for each in units if seconds >= 1.5 * each[0] or each == units[-1])
    return f"{seconds / size:,.0f} {unit}"
