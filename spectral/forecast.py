"""Telling the user of work that will take minutes or gigabytes, before it does.

Forecasts come from counted work and from the clock. Nothing reads them back, so they cannot change
a result.
"""

import time
from collections.abc import Callable

from spectral.context import Context

#: What is worth a word: seconds, and bytes.
LONG, LARGE = 90.0, 1e9
# A pace is taken over at least so many seconds.
_TIMED = 2.0
# A forecast is given anew once it has grown so many times.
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
    """Reports for work whose total may yet grow. It gives forecasts, but no share that is done."""
    pace = Pace(context.expect_seconds)

    def report(done: int, total: int | None) -> None:
        pace(done, total)
        context.progress(done, None)

    return report


class Forecast:
    """Hears what one analysis expects, and will `tell` of it if that is much."""

    def __init__(self, tell: Callable[[str], None], clock: Clock = time.monotonic) -> None:
        self._tell, self._clock, self._start = tell, clock, clock()
        self._whole_seconds = self._bytes = 0.0

    def time(self, seconds: float) -> None:
        """About so many `seconds` of work are left, or more."""
        whole = self._clock() - self._start + seconds
        if seconds >= LONG and whole > _REVISED * self._whole_seconds:
            self._whole_seconds = whole
            self._tell(f"expect about {_duration(seconds)} more.")

    def memory(self, size: float) -> None:
        """At least so many bytes are about to be held."""
        if size >= LARGE and size > _REVISED * self._bytes:
            self._bytes = size
            self._tell(f"expect to need at least {size / 1e9:,.1f} GB of memory.")

    def disk(self, size: float) -> None:
        """At least so many bytes are about to be written."""
        if size >= LARGE:
            self._tell(f"expect to write at least {size / 1e9:,.1f} GB.")


def _duration(seconds: float) -> str:
    """Two or more of the largest unit that fits."""
    units = ((86_400, "days"), (3600, "hours"), (60, "minutes"))
    size, unit = next(each for each in units if seconds >= 1.5 * each[0] or each == units[-1])
    return f"{seconds / size:,.0f} {unit}"
