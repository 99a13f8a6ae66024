"""Edits to a case in place. A clamped rod's first mode is at c / 4L, with c = √(E/ρ)."""

import copy
import pickle

import numpy as np
import pytest

import spectral as sp
from spectral.api.parallel import worker
from spectral.api.sources import source_of
from spectral.model.case import checked
from spectral.model.table import Table
from spectral.model.values import Number


def rod():
    return sp.Case(
        dofs=["ux"],
        parameters={"span": "1 m", "E": "=stiffer * 4e6", "stiffer": 1},
        materials={"m": {"E": "=E", "density": 1}},
        sections={"s": {"A": 1e-4}},
        nodes={"root": (0, 0), "tip": ("=span", 0)},
        members=[{"name": "rod", "nodes": ("root", "tip"), "section": "s", "material": "m"}],
        supports={"root": "clamped"},
        analyses={
            "plain": sp.Modes(count=1),
            "swept": sp.Modes(count=1, sweep={"stiffer": [1, 4]}),
        },
    )


def copied_material(case):
    case.materials["m"] = case.materials["m"].model_copy(update={"density": "4 kg/m^3"})


def renamed_material(case):
    case.materials["other"] = case.materials.pop("m").model_copy(update={"density": 4})
    member = case.members[0].model_copy(update={"material": "other"})
    return case.model_copy(update={"members": [member]})


EDITS = {
    "node": (lambda case: case.nodes.update(tip=(2, 0)), 250),
    "node with a unit": (lambda case: case.nodes.update(tip=["50 cm", 0]), 1000),
    "parameter": (lambda case: case.parameters.update(span=2), 250),
    "parameter with a unit": (lambda case: case.parameters.update(span="250 mm"), 2000),
    "support": (lambda case: case.supports.update(tip="clamped"), 1000),
    "material": (lambda case: case.materials.update(m={"E": "=E", "density": 16}), 125),
    "copied material": (copied_material, 250),
    "renamed material": (renamed_material, 250),
    "copy": (lambda case: case.model_copy(update={"nodes": case.nodes | {"root": (-1, 0)}}), 250),
    "copied parameters": (
        lambda case: case.model_copy(update={"parameters": case.parameters | {"span": 4}}),
        125,
    ),
}


@pytest.mark.sampled(3)
@pytest.mark.parametrize("name", EDITS)
def test_an_edit_reaches_plain_runs_sweeps_workers_and_the_archive(name, tmp_path):
    edit, hertz = EDITS[name]
    case = rod()
    case = edit(case) or case
    results = sp.run(case, output=tmp_path / "a.h5")
    for each in (results, sp.run(tmp_path / "a.h5"), sp.run(pickle.loads(pickle.dumps(case)))):
        assert each["plain"].frequency == pytest.approx([hertz])
        assert each["swept"].frequency[:, 0] == pytest.approx([hertz, 2 * hertz])
    stiff = copy.deepcopy(case).with_parameters(stiffer=9)
    assert sp.run(stiff)["plain"].frequency == pytest.approx([3 * hertz])
    answer = worker.answer(worker.job_of(source_of(case), "swept"), worker.point_task(1))
    assert worker.outcome_in(answer)["frequency"] == pytest.approx([2 * hertz])


def test_analyses_and_their_sweeps_can_be_edited():
    case, added = rod(), sp.Modes(count=2)
    del case.analyses["swept"]
    case.analyses["plain"].sweep["span"] = ["2 m", 4]
    case.analyses["added"] = added
    added.sweep["stiffer"] = [4]
    results = sp.run(case)
    assert list(results) == ["plain", "added"]
    assert results["plain"].frequency[:, 0] == pytest.approx([250, 125])
    assert results["added"].frequency[0] == pytest.approx([1000, 3000])


def test_dicts_at_any_depth_are_edited_with_no_code_of_their_own():
    class Sums(Table):
        weights: tuple[dict[str, Number], ...]

    class Wider(sp.Case):
        sums: dict[str, Sums]

    weights = [{"a": "=stiffer", "b": 1}, {"a": "=2 * stiffer"}]
    case = Wider(**rod().as_given(), sums={"one": {"weights": weights}})
    held = checked(case)
    case.sums["one"].weights[0]["b"] = "50 %"
    assert case.with_parameters(stiffer=3).sums["one"].weights == ({"a": 3, "b": 0.5}, {"a": 6})
    assert held.sums["one"].weights[0]["b"] == 1


def test_an_equal_value_takes_the_place_of_an_expression():
    case = rod()
    del case.analyses["swept"]
    case.nodes["tip"] = (1.0, 0.0)
    case.parameters["E"] = 4e6
    moved = case.with_parameters(span=2, stiffer=4)
    assert (moved.nodes["tip"], moved.materials["m"].E) == ((1, 0), 4e6)


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda case: case.nodes.update(tip=(0, 0)), "zero length"),
        (lambda case: case.nodes.pop("tip") and None, '"tip"'),
        (lambda case: case.supports.update(tip="welded"), "supports.tip"),
        (lambda case: case.sections.update(s={"A": -1}), "sections.s.A"),
        (lambda case: case.parameters.update(span="2 kg"), "a length"),
        (lambda case: case.model_copy(update={"node": {}}), "unknown key"),
    ],
)
def test_an_edit_is_checked_wherever_the_case_is_used(edit, words):
    case = rod()
    case = edit(case) or case
    for use in (
        sp.run,
        sp.plot_model,
        sp.Case.with_parameters,
        lambda case: sp.shape_functions(case, "rod", 0.5),
    ):
        with pytest.raises(sp.InputError, match=words):
            use(case)


def test_shape_functions_follow_an_edited_parameter():
    case = rod()
    case.parameters["span"] = 4
    assert sp.shape_functions(case, "rod", 1.0)[0, 6] == pytest.approx(0.25)


def test_an_edit_after_a_run_leaves_its_results_true(tmp_path):
    case = rod()
    results = sp.run(case)
    other = case.model_copy()
    case.nodes["tip"] = (2, 0)
    case.analyses["swept"].sweep["stiffer"] = [7]
    assert results.case == other == rod()
    results.case.nodes["tip"] = (4, 0)
    assert sp.run(results.case)["plain"].frequency == pytest.approx([125])
    results.save(tmp_path / "a.h5")
    assert sp.load(tmp_path / "a.h5") == rod()


def test_a_record_is_not_kept_under_the_name_of_another_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.savetxt("a.txt", [[0, 0], [0.1, 1], [0.2, 0]])
    load = sp.Load(node="tip", dof="ux", signal={"file": "a.txt"})
    case = sp.run(rod().model_copy(update={"loads": [load]})).case
    signal = case.loads[0].signal.model_copy(update={"file": "b.txt"})
    loads = [case.loads[0].model_copy(update={"signal": signal})]
    with pytest.raises(sp.InputError, match="read once"):
        sp.run(case.model_copy(update={"loads": loads}))
