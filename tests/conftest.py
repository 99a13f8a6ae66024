"""The marker `sampled(n)`, and the settings and the order that keep the suite quick."""

import gc
import os
from collections import Counter

import pytest

# Set before NumPy loads. BLAS's idle threads spin, on cores that the other workers need.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Python's usual 700 has it walk the objects of every library again and again.
gc.set_threshold(50_000)

# With no kernel cached, the first file compiles nearly all of them, while a second worker takes
# folders that need none. Short files come last, so that the workers finish together.
OTHERS = "*"
ORDER = ["cli/test_verify.py", "transforms/", "solvers/", "analytic/", "model/", OTHERS, "io/"]


def turn_of(item):
    path = item.nodeid.removeprefix("tests/")
    return ORDER.index(next(filter(path.startswith, ORDER), OTHERS))


@pytest.hookimpl(tryfirst=True)  # before `-m` deselects
def pytest_collection_modifyitems(items):
    """Of the sets of parameters of a test that is `sampled(n)`, all but every nth are `slow`."""
    seen = Counter()
    for item in items:
        if marker := item.get_closest_marker("sampled"):
            if seen[item.function] % marker.args[0]:
                item.add_marker(pytest.mark.slow)
            seen[item.function] += 1
    items.sort(key=turn_of)


def pytest_collection_finish():
    gc.freeze()  # all that is imported stays, so no collection need look at it


@pytest.fixture
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
