"""Units that depend on context, and values that come from NumPy."""

from math import pi

import numpy as np
import pytest
from scipy import sparse
from valid_cases import BEAM, PLATE, changed

from spectral.errors import InputError
from spectral.model import Case, FrequencyResponse, Load, Matrices, Range, Record, Signal, Spring
from spectral.model.values import expand

IMPULSE = Signal(shape="Impulse")
CORNERS = [[0, 0], [1, 1]]


@pytest.mark.parametrize(
    ("load", "key", "text", "value", "unit"),
    [
        ({"node": "a", "dof": "uy"}, "amplitude", "2 kN", 2000, "N"),
        ({"node": "a", "dof": "RZ"}, "amplitude", "2 kNm", 2000, "N m"),
        ({"node": "a", "dof": "ux", "signal": IMPULSE}, "amplitude", "2 N ms", 0.002, "N"),
        ({"node": "a", "dof": "rx", "signal": IMPULSE}, "amplitude", "2 kN m s", 2000, "N m"),
        ({"ground": "ux"}, "amplitude", "2 g", 19.6133, "m/s^2"),
        ({"ground": "ux", "signal": IMPULSE}, "amplitude", "2 cm/s", 0.02, "m/s^2"),
        ({"member": "m", "dof": "uy"}, "per_length", "2 N/mm", 2000, "N/m"),
        ({"member": "m", "dof": "rx"}, "per_length", "2 kNm/m", 2000, "N m/m"),
        ({"line": CORNERS}, "per_length", "2 kN/m", 2000, "N/m"),
        ({"patch": CORNERS}, "pressure", "2 bar", 2e5, "Pa"),
    ],
)
def test_the_unit_of_a_load_follows_its_kind(load, key, text, value, unit):
    made = Load(**load, **{key: text})
    assert getattr(made, key) == pytest.approx(value)
    assert made.unit == unit


def test_the_unit_of_a_spring_follows_its_dof():
    turning = Spring(node="a", dof="rz", stiffness="1 N m/deg", damping="2 kN m s/rad")
    sliding = Spring(node="a", dof="ux", stiffness="1 kN/mm", damping="2 Ns/mm")
    assert (turning.stiffness, turning.damping) == pytest.approx((180 / pi, 2000))
    assert (sliding.stiffness, sliding.damping) == (1e6, 2000)


def test_the_ends_of_a_range_take_the_unit_of_its_use():
    analysis = FrequencyResponse(frequencies=Range(start="600 rpm", stop="0.03 kHz", count=3))
    assert list(expand(analysis.frequencies)) == [10, 20, 30]


def test_a_plate_takes_w_for_its_deflection():
    assert Case(**changed(PLATE, {"probes.0.dof": "W", "loads.0.dof": "uz"})).probes[0].dof == "uz"


def test_arrays_stand_for_lists_and_numbers_for_names():
    case = Case(
        nodes={1: np.zeros(2), 2: (np.float32(2), np.int64(0))},
        springs=[Spring(nodes=[1, 2], dof="ux", stiffness=np.float64(3))],
        loads=[Load(node=2, dof="ux")],
        probes=[{"name": "u", "node": 2, "dof": "ux"}],
        analyses={"frf": FrequencyResponse(frequencies=np.linspace(0, 1, 3))},
    )
    assert case.nodes == {"1": (0, 0), "2": (2, 0)}
    assert case.springs[0].nodes == ("1", "2")
    assert case.analyses["frf"].frequencies == (0, 0.5, 1)


@pytest.mark.parametrize("form", [np.array, np.ndarray.tolist, sparse.csr_array, sparse.coo_matrix])
def test_matrices_in_any_form_become_locked_arrays(form):
    K = 2 * np.eye(5) - np.eye(5, k=1) - np.eye(5, k=-1)
    dofs = [(f"n{row}", "ux") for row in range(5)]
    part = Matrices(dofs=dofs, K=form(K))
    assert np.array_equal(part.K, K)
    assert not part.K.flags.writeable
    assert part == Matrices(dofs=dofs, K=K) != Matrices(dofs=dofs, M=K)
    assert K.flags.writeable


def test_a_record_is_a_locked_copy_that_starts_at_zero():
    time, values = np.array([5.0, 6.0, 8.0]), np.array([1.0, 2.0, 3.0])
    record = Record(time, values)
    values[0] = 9
    assert (list(record.time), list(record.values), time[0]) == ([0, 1, 3], [1, 2, 3], 5)
    assert not record.values.flags.writeable


@pytest.mark.parametrize(
    ("time", "values", "words"),
    [
        ([0, 1, 1], [1, 2, 3], "does not rise at sample 3"),
        ([0, 1], [1, np.nan], "sample 2 is not a finite"),
        ([0, 1], np.ma.array([1, 2], mask=[True, False]), "sample 1 is not a finite"),
        ([0, 1], [1, 2, 3], "2 times but 3 values"),
        ([0, 1], [1j, 2], "real numbers"),
        ([0], [1], "takes 2 to"),
    ],
)
def test_faulty_record(time, values, words):
    with pytest.raises(InputError, match=words):
        Record(time, values)


def test_records_survive_a_change_of_parameters():
    changes = {"parameters": {"a": 1}, "loads.0.amplitude": "=a", "loads.0.signal": {"file": "f"}}
    bare, record = Case(**changed(BEAM, changes)), Record([0, 1], [1, 2])
    (load,) = bare.with_records({0: record}).with_parameters(a=3).loads
    assert (load.signal.record, load.amplitude) == (record, 3)
    assert bare.with_parameters(a=3).loads[0].signal.record is None


@pytest.mark.parametrize(("size", "expected"), [(2, False), ("2 kN", True), ("=2 * force", True)])
def test_a_case_tells_whether_a_load_has_its_own_unit(size, expected):
    case = Case(**changed(BEAM, {"parameters": {"force": "1 kN"}, "loads.0.amplitude": size}))
    assert case.load_has_unit(0) is expected
