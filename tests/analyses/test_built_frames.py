"""Random frames that mix every joint and load, against an independent finite-element model."""

from functools import cache

import numpy as np
import pytest
from built_frames import LOAD_CASES, built_frame
from frame_oracle import DOFS, carried
from solving import solve

pytestmark = pytest.mark.parametrize("seed", [0, *range(2, 8), 20, 72])
COUNT = 4
drawn = cache(built_frame)


def assert_close(found, expected, tolerance, floor=0.0):
    """To a share of the largest value, or of a `floor` that stands for a usual one."""
    assert found.shape == expected.shape
    error = abs(found - expected).max() / max(abs(expected).max(), floor)
    assert error <= tolerance


def assert_same_shapes(output, frame, values, shapes, tolerance):
    """Each shape lies in the span of those with its eigenvalue. The last `values` are spare."""
    share = np.linspace(0, 1, output["shape"].shape[2])
    along = [bar.displacement(shapes, bar.length * share) for bar in frame.bars]
    beams = np.array([[bar.theory != "truss" or dof < 3 for dof in range(6)] for bar in frame.bars])
    for mode, (at_nodes, in_members) in enumerate(
        zip(output["node_shape"], output["shape"], strict=True)
    ):
        near = abs(values / values[mode] - 1) < 0.02
        if near[-1] and len(values) > COUNT:
            continue
        expected = np.concatenate(
            [frame.nodal(shapes), *(a * b for a, b in zip(along, beams, strict=True))], axis=1
        )
        basis = expected[near].reshape(near.sum(), -1).T
        found = np.append(at_nodes, in_members * beams[:, None])
        assert_close(basis @ np.linalg.lstsq(basis, found)[0], found, tolerance)


@pytest.mark.sampled(2)
def test_statics(seed):
    tables, frame = drawn(seed)
    output = solve(tables, "static", load_cases=LOAD_CASES)
    for row, name in enumerate(LOAD_CASES):
        state, multipliers = frame.solve(frame.K, name)
        assert_close(output["node_displacement"][row], frame.nodal(state), 1e-8, 1e-5)
        for number, (bar, x) in enumerate(zip(frame.bars, output["distance"], strict=True)):
            moves, carries = (3, 1) if bar.theory == "truss" else (6, 6)
            expected = bar.displacement(state, x)[:, :moves]
            assert_close(
                output["displacement"][row, number, :, :moves],
                expected,
                1e-8,
                abs(state).max() + 1e-5,
            )
            expected = bar.section_force(state, frame.loads(name), x)[:, :carries]
            assert_close(output["section_force"][row, number, :, :carries], expected, 1e-7, 1e3)

        found, expected = output["reaction"][row], frame.reactions(multipliers)
        assert_close(np.where(np.isnan(found), expected, found), expected, 1e-8, 1e3)
        total = sum(
            f @ carried(frame.places[n]) for n, f in zip(tables["supports"], expected, strict=True)
        )
        assert_close(output["total_reaction"][row], total, 1e-8, 1e3)
        assert_close(output["applied_load"][row], frame.resultant(name), 1e-10, 1e3)
        grounded = any("node" in bush for bush in tables["bushes"])
        if not (grounded or any("axial_force" in member for member in tables["members"])):
            assert_close(output["total_reaction"][row], -output["applied_load"][row], 1e-9, 1e3)


@pytest.mark.sampled(5)
def test_buckling(seed):
    tables, frame = drawn(seed)
    # Under high axial forces, members bend in layers that are too thin for the oracle's series.
    factors, shapes = frame.lowest(frame.K, -frame.geometric("dead"), COUNT + 2)
    count = min(int((factors < frame.resolved_factor("dead")).sum()), COUNT)
    output = solve(tables, "buckling", preload="dead", count=count or 1, shapes=count > 0)
    if count:
        error = abs(output["load_factor"] / factors[:count] - 1).max()
        assert error < output.attrs["preload_error"] + 1e-7 < 1.1e-6
        assert_same_shapes(output, frame, factors, shapes, 1e-3)
    else:
        assert (output["load_factor"] > 0.99 * frame.resolved_factor("dead")).all()


@pytest.mark.sampled(5)
def test_modes_and_responses_under_half_the_buckling_load(seed):
    tables, frame = drawn(seed)
    G = frame.geometric("dead")
    scale = 0.5 * frame.lowest(frame.K, -G, 1)[0].min(
        initial=min(frame.resolved_factor("dead") / 2, 1e3)
    )
    sized = ("amplitude", "per_length", "gravity")
    loads = [
        load | {key: np.multiply(scale, load[key]).tolist() for key in sized if key in load}
        for load in frame.loads("dead")
    ]
    tables, stiffness = tables | {"loads": loads + frame.loads("live")}, frame.K + scale * G
    squares, shapes = frame.lowest(stiffness, frame.M, COUNT + 2)
    hertz = np.sqrt(squares) / (2 * np.pi)
    output = solve(tables, "modes", preload="dead", count=COUNT)
    error = abs(output["frequency"] / hertz[:COUNT] - 1).max()
    assert error < output.attrs["preload_error"] + 1e-7 < 1.1e-6
    assert_same_shapes(output, frame, hertz, shapes, 1e-3)

    places = [(node, dof) for node in range(len(frame.places)) for dof in frame.active[:2]]
    probes = [
        {"name": f"{n} {d}", "node": list(frame.places)[n], "dof": DOFS[d]} for n, d in places
    ]
    hertz = [0.6 * hertz[0], 1.1 * hertz[2]]
    output = solve(
        tables | {"probes": probes},
        "frequency_response",
        preload="dead",
        load_cases=["live"],
        frequencies=hertz,
    )
    for found, s in zip(output["response"][0].T, 2j * np.pi * np.array(hertz), strict=True):
        state = frame.solve(stiffness + 1j * frame.loss + s * frame.C + s * s * frame.M, "live")[0]
        assert_close(found, frame.nodal(state)[*np.transpose(places)], 5e-6, 1e-6)
