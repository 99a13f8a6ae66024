"""Progress on standard error: a bar on a terminal, and a line now and then in a log."""

import sys
import threading
import time

from spectral.cli.terminal import printable, remark

# Seconds. Work that ends sooner shows nothing, and does not pay for importing rich.
BAR_AFTER = 1.0
BAR_EVERY = 0.1
LINE_EVERY = 30.0


class Progress:
    """Shows the latest `state`, (done, total), from a thread of its own until it is closed.

    The count of `solves` moves even where the total is unknown, or one step is long.
    """

    def __init__(self, name: str) -> None:
        self.state: tuple[int, int | None] = (0, None)
        self.solves = 0
        self._name = printable(name)
        self._start = time.monotonic()
        self._closed = threading.Event()
        show = self._bar if sys.stderr.isatty() else self._lines
        self._thread = threading.Thread(target=show, daemon=True)
        self._thread.start()

    def close(self) -> None:
        """Stop, and take the bar off the screen."""
        self._closed.set()
        self._thread.join()

    def _counted(self) -> str:
        return {0: "", 1: "1 solve"}.get(self.solves, f"{self.solves:,} solves")

    def _lines(self) -> None:
        while not self._closed.wait(LINE_EVERY):
            done, total = self.state
            share = f"{done / total:.0%}" if total else "working"
            solves = f", {self._counted()}" if self.solves else ""
            remark(f"{self._name}: {share} after {time.monotonic() - self._start:.0f} s{solves}")

    def _bar(self) -> None:
        if self._closed.wait(BAR_AFTER):
            return
        from rich import console, progress

        columns = (
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(),
            progress.TaskProgressColumn(),
            progress.TimeElapsedColumn(),
            progress.TextColumn("{task.fields[solves]}"),
        )
        screen = console.Console(stderr=True)
        with progress.Progress(*columns, console=screen, transient=True, auto_refresh=False) as bar:
            task = bar.add_task(self._name, total=None, solves="")
            while not self._closed.wait(BAR_EVERY):
                done, total = self.state
                # `update` would take a total of None as no change.
                bar.tasks[0].total = total
                bar.update(task, completed=done, solves=self._counted(), refresh=True)
