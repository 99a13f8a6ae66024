"""A parameter must not seem to change a record that has already been read."""

from pathlib import Path

import pytest
from valid_cases import BEAM, changed

import spectral
from spectral.io.case_file import dump_case


@pytest.fixture
def case(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("force.txt").write_text("0\n1\n3\n0\n")
    changes = {
        "parameters": {"dt": 0.01, "twice": "=2 * dt", "wait": 0.0},
        "loads.0.signal": {"file": "force.txt", "step": "=twice", "delay": "=wait"},
    }
    Path("case.toml").write_text(dump_case(spectral.Case(**changed(BEAM, changes))))
    return spectral.load("case.toml")


def test_a_new_step_is_refused_also_through_another_parameter(case):
    with pytest.raises(spectral.InputError, match=r"loads\[1\].signal.step: a record is read once"):
        case.with_parameters(dt=0.02)


def test_a_delay_may_change_and_the_step_may_stay(case):
    signal = case.with_parameters(wait=0.5, dt=0.01).loads[0].signal
    assert (signal.delay, signal.record.time[-1]) == (0.5, pytest.approx(0.06))


def test_a_record_that_is_not_yet_read_takes_the_new_step(case):
    given = case.as_given()
    del given["loads"][0]["signal"]["record"]
    assert spectral.Case(**given).with_parameters(dt=0.02).loads[0].signal.step == 0.04
