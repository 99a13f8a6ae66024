"""The lines of progress that a long run writes to a log."""

import threading

import numpy as np

from spectral.cli import progress


def test_a_count_of_solves_may_be_a_numpy_integer(monkeypatch):
    lines, written = [], threading.Event()

    def remark(text):
        if "solves" in text:
            lines.append(text)
            written.set()

    monkeypatch.setattr(progress, "LINE_EVERY", 0.001)
    monkeypatch.setattr(progress, "remark", remark)
    shown = progress.Progress("train")
    shown.solves += np.int64(1200)
    written.wait(30)
    shown.close()
    assert lines[0].endswith(" s, 1,200 solves")
