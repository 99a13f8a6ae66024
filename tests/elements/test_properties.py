"""Properties that every element must have. A new one is enrolled in `enrolled_elements`."""

import numpy as np
import precise
import pytest
from enrolled_elements import (
    BAR,
    BY_ENGINE,
    DAMPED,
    EULER,
    EXACT,
    FINITE,
    LENGTH,
    LINKS,
    MEMBERS,
    REFINED,
    UNDAMPED,
    VISCOELASTIC,
    XY,
    Enrolled,
    evaluate,
)
from precise import to_numpy
from scipy.linalg import expm

from spectral.elements.damping import Law


def every(theories):
    return pytest.mark.parametrize("theory", theories.values(), ids=theories)


every_exact = every(EXACT | BY_ENGINE)


def at(theory, s):
    return np.array([s], complex), np.array([theory.k], complex)


def reference(theory, s, damping=UNDAMPED):
    turning = theory.channel()[0, 0].turning
    return precise.element(theory.equations(s, damping), LENGTH, turning)


def condensed(theory, s, damping=UNDAMPED):
    """An element's matrix at its ends, with any dofs of its own left free."""
    matrix, n = evaluate(theory.build(damping=damping), s)[0][0], 2 * len(theory.fields)
    return matrix[:n, :n] - matrix[:n, n:] @ np.linalg.solve(matrix[n:, n:], matrix[n:, :n])


def from_mixed_form(group, s, k):
    """D and the nodal loads, from the pole-free form, and the roots of its impedances."""
    form = group.mixed_form(np.array([s], complex), np.array([k], complex))
    unit = np.sqrt(form.impedance[0, 0])
    force = form.force[0, 0] * unit
    rows = abs(force).max(axis=1, keepdims=True)
    given = (-form.displacement[0, 0], form.load[0, 0, :, : group.components])
    return *(unit[:, None] * np.linalg.solve(force / rows, each / rows) for each in given), unit


def assert_close(found, expected, left, right, tolerance=1e-9):
    """Entries are compared in units of equal energy."""
    scale = np.outer(left, right)
    assert abs((found - expected) / scale).max() <= tolerance * abs(expected / scale).max()


@pytest.mark.sampled(4)
@every(EXACT)
@pytest.mark.parametrize("phase", [0, 1e-5, 0.8, 2.3, 7, 41, 1e4])
def test_agrees_with_high_precision(theory, phase):
    damping = {1e-5: DAMPED, 7: VISCOELASTIC, 41: DAMPED}.get(phase, UNDAMPED)
    s = theory.s_at(phase) * (1 - 0.3j * (phase == 2.3)) if phase else 0
    # Love's kL is 10,000 within 1e-5 of its last frequency, whose own rounding then tells.
    if theory.member.get("rod") == "love" and phase == 1e4:
        s = theory.s_at(2e3)
    expected, expected_loads = map(to_numpy, reference(theory, s, damping))
    twins = [each for each in BY_ENGINE.values() if vars(each) | {"form": "exact"} == vars(theory)]
    for group in (each.build(damping=damping) for each in (theory, *twins)):
        # A short cut may leave counting to the engine.
        both = (evaluate(group, s, theory.k, counting) for counting in (True, False))
        *mixed, unit = from_mixed_form(group, s, theory.k)
        for matrix, nodal in (*((matrices[0], loads[0]) for matrices, loads, _ in both), mixed):
            assert_close(matrix, expected, unit, unit)
            assert_close(nodal, expected_loads, unit, 1 / unit[: group.components])


@pytest.mark.parametrize(
    "name", ["timoshenko", "coupled-twice", "strip", "strip-short-waves", "timoshenko-on-a-bed"]
)
@pytest.mark.parametrize("offset", [0, 1e-9, -1e-4])
def test_holds_at_cut_off(name, offset):
    theory = EXACT[name]
    omega = (
        theory.k**2 * (BAR["EIz"] / BAR["mass"]) ** 0.5
        or (BAR["kGAz"] / BAR["rotary_inertia_y"]) ** 0.5
    )
    omega = (theory.beds[0]["stiffness"] / BAR["mass"]) ** 0.5 if theory.beds else omega
    s = 1j * omega * (1 + offset)
    expected = to_numpy(reference(theory, s)[0])
    mixed, _, unit = from_mixed_form(theory.build(), s, theory.k)
    assert_close(evaluate(theory.build(), s, theory.k)[0][0], expected, unit, unit)
    assert_close(mixed, expected, unit, unit)


@pytest.mark.parametrize(
    "name", ["rod", "euler", "timoshenko", "strip", "mindlin", "coupled-euler", "arc"]
)
def test_far_end_keeps_its_digits_when_damping_has_worn_the_wave_down(name):
    theory, damping = EXACT[name], {"loss_factor": 0.3}
    s, n = theory.s_at(2e5 if name == "coupled-euler" else 1500), len(theory.fields)
    expected = to_numpy(reference(theory, s, damping)[0])[:n, n:]
    found = evaluate(theory.build(damping=damping), s, theory.k, counting=False)[0][0]
    assert abs(expected[0, 0]) < 1e-10 * abs(found[0, 0])
    assert found[0, n] == pytest.approx(expected[0, 0], rel=1e-8, abs=0)


@every(
    {
        name: each
        for name, each in MEMBERS.items()
        if not each.beds and not each.member.get("axial_force") and name != "double-beam"
    }
)
def test_the_pole_free_form_keeps_a_small_inertia_beside_a_large_stiffness(theory):
    """Held at its start alone and moved rigidly, the element answers with its inertia."""
    s, n = 1e-7j, len(theory.fields)
    form, whole = theory.build().mixed_form(*at(theory, s)), reference(theory, s)[0]
    expected = to_numpy(whole[:n, :n] - whole[:n, n:] * whole[n:, n:] ** -1 * whole[n:, :n])
    rows = [precise.mp.matrix(part[0, 0].tolist()) for part in (form.displacement, form.force)]
    unknown = precise.mp.matrix(2 * n)
    unknown[:, :n], unknown[:, n:] = rows[1][:, :n], rows[0][:, n:]
    found = to_numpy(-(unknown**-1) * rows[0][:, :n])[:n]
    rigid = np.ix_(
        *[[not name.islower() or name[1:] in ("x", "y", "z") for name in theory.fields]] * 2
    )
    unit = np.sqrt(abs(np.diagonal(expected[rigid])))
    assert_close(found[rigid], expected[rigid], unit, unit)


@every(EXACT | FINITE | REFINED | LINKS)
def test_is_symmetric_and_passive(theory):
    s = np.array([theory.s_at(phase) for phase in (0.1, 3, 70)])
    for matrix in evaluate(theory.build(damping=VISCOELASTIC), s, abs(theory.k))[0]:
        np.testing.assert_allclose(matrix, matrix.T, rtol=1e-12)
        unit = np.sqrt(abs(np.diagonal(matrix)))
        assert np.linalg.eigvalsh(matrix.imag / np.outer(unit, unit)).min() > -1e-12


_TEXTBOOK = (
    "rod",
    "shaft",
    "euler",
    "rayleigh",
    "timoshenko",
    "coupled-euler",
    "coupled-twice",
    "added-mass",
    "love",
)


@every(
    {
        name: each
        for name, each in (MEMBERS | BY_ENGINE | FINITE | REFINED).items()
        if name.removeprefix(each.form + "-") in _TEXTBOOK
    }
)
def test_static_limit_is_the_textbook_stiffness(theory):
    L, expected = LENGTH, np.zeros((12, 12))
    for i, rigidity in ((0, BAR["EA"]), (3, BAR["GJ"])):
        expected[i::6, i::6] = rigidity / L * np.array([[1, -1], [-1, 1]])
    for v, turn, sign, EI, kGA in (
        (1, 5, 1, BAR["EIz"], BAR["kGAy"]),
        (2, 4, -1, BAR["EIy"], BAR["kGAz"]),
    ):
        g = 12 * EI / (kGA * L**2) * ("theory" not in theory.member)
        a, b, c = 6 * L * sign, (4 + g) * L**2, (2 - g) * L**2
        beam = [[12, a, -12, a], [a, b, -a, c], [-12, -a, 12, -a], [a, c, -a, b]]
        dofs = [v, turn, v + 6, turn + 6]
        expected[np.ix_(dofs, dofs)] = EI / (L**3 * (1 + g)) * np.array(beam)
    kept = [
        6 * end + ["ux", "uy", "uz", "rx", "ry", "rz"].index(name)
        for end in (0, 1)
        for name in theory.fields
    ]
    expected = expected[np.ix_(kept, kept)]
    unit = np.sqrt(np.diagonal(expected))
    assert_close(condensed(theory, 0), expected, unit, unit, 1e-13)


@every(
    {name: each for name, each in FINITE.items() if each.channel().terms.keys() == {Law.INERTIA}}
)
def test_finite_matrices_are_the_first_two_terms_of_the_exact_series(theory):
    group, s = theory.build(), 2.0**-15
    static, moving = (reference(theory, z)[0] for z in (0, s))
    for found, series in ((group.K[0], static), (group.M[0], (moving - static) / s**2)):
        unit = np.sqrt(np.diagonal(found))
        assert_close(found, to_numpy(series), unit, unit, 1e-13 if series is static else 1e-9)


@every(
    {name: each for name, each in FINITE.items() if "cable" not in name and name[-5:] != "layer"}
)
def test_finite_elements_converge_to_the_exact_one(theory):
    """Their error falls at least as the square of their length."""
    s, n, length = 30 + 300j, len(theory.fields), LENGTH / 8
    exact = Enrolled(**vars(theory) | {"form": "exact"}).build(length, DAMPED)
    expected, unit = evaluate(exact, s)[0][0], from_mixed_form(exact, s, 0)[2]
    errors = []
    for halvings in (3, 4):
        D = evaluate(theory.build(length / 2**halvings, DAMPED), s)[0][0]
        for _ in range(halvings):
            outer = np.vstack([D[:n, n:], D[n:, :n]])
            D = D * np.kron(np.eye(2), np.ones((n, n))) - outer @ np.linalg.solve(
                D[n:, n:] + D[:n, :n], outer.T
            )
        errors.append(abs((D - expected) / np.outer(unit, unit)).max())
    assert errors[1] < 1e-8 or errors[1] < min(0.3 * errors[0], 0.05)


@pytest.mark.sampled(3)
@every(REFINED)
@pytest.mark.parametrize("phase", [0.8, 7])
def test_a_refined_element_condenses_to_the_exact_one(theory, phase):
    s = theory.s_at(phase) * (1 - 0.01j)
    expected = to_numpy(reference(theory, s, VISCOELASTIC)[0])
    unit = np.sqrt(abs(np.diagonal(expected)))
    assert_close(condensed(theory, s, VISCOELASTIC), expected, unit, unit, 1e-11)


@every(LINKS)
@pytest.mark.parametrize("s", [0, 3 + 40j])
def test_a_link_is_a_rigid_beam_that_turns_freely(theory, s):
    whole = reference(Enrolled(XY, EULER, BAR | {"EIz": 1e30}), s, VISCOELASTIC)[0]
    tilt = [-1 / precise.mp.mpf(LENGTH), 1 / precise.mp.mpf(LENGTH)]
    straight = precise.mp.matrix([[1, 0], tilt, [0, 1], tilt])
    expected = to_numpy(straight.T * whole * straight)
    np.testing.assert_allclose(condensed(theory, s, VISCOELASTIC), expected, rtol=1e-13, atol=1e-20)


@every(FINITE | LINKS)
def test_two_pieces_joined_by_the_shape_functions_are_the_whole(theory):
    s, x, n = theory.s_at(3), 0.382 * LENGTH, len(theory.fields)
    groups = [theory.build(length, VISCOELASTIC) for length in (LENGTH, x, LENGTH - x)]
    whole, a, b = (evaluate(group, s)[0][0] for group in groups)
    middle, ends = groups[0].shape(np.array([0]), np.array([[x]]))[0, 0], np.eye(2 * n)
    first, second = np.vstack([ends[:n], middle]), np.vstack([middle, ends[n:]])
    unit = np.sqrt(abs(np.diagonal(whole)))
    assert_close(first.T @ a @ first + second.T @ b @ second, whole, unit, unit, 1e-12)


@every_exact
def test_splitting_changes_nothing_and_gives_the_interior(theory):
    random, n = np.random.default_rng(5), len(theory.fields)
    for phase in 10 ** random.uniform(-3, 3, 8):
        s, x = theory.s_at(phase), LENGTH * random.uniform(0.2, 0.8)
        groups = [theory.build(length, VISCOELASTIC) for length in (LENGTH, x, LENGTH - x)]
        whole, a, b = (np.hstack([m[0] for m in evaluate(f, s, theory.k)[:2]]) for f in groups)
        unit = from_mixed_form(groups[0], s, theory.k)[2]
        d, q = random.standard_normal(2 * n) / unit, random.standard_normal(n) * unit[:n]
        turned = expm(groups[0].channel.turning[0] * x) @ q
        ends = np.r_[d[:n], np.zeros(n), -q], np.r_[np.zeros(n), d[n:], -turned]
        middle = np.linalg.solve(a[n:, n : 2 * n] + b[:n, :n], -a[n:] @ ends[0] - b[:n] @ ends[1])
        on_a, on_b = a @ np.r_[d[:n], middle, -q], b @ np.r_[middle, d[n:], -turned]
        f = whole @ np.r_[d, -q]
        assert_close(np.r_[on_a[:n], on_b[n:]][:, None], f[:, None], unit, [1])

        known = np.r_[d, f, q, np.zeros(groups[0].intensity_count - n)][None, None]
        state = groups[0].interior(*at(theory, s), np.array([0]), np.array([[x]]), known)[0, 0]
        assert_close(state.T, np.r_[middle, on_a[n:]][:, None], np.r_[1 / unit[:n], unit[:n]], [1])


@every({name: each for name, each in (EXACT | BY_ENGINE).items() if not each.build().damped})
def test_clamped_determinant_and_count_add_up_over_two_pieces(theory):
    """Wittrick and Williams: the whole has the pieces' modes, and the joint's negative pivots."""
    n, k = len(theory.fields), abs(theory.k)
    s = 1j * np.geomspace(abs(theory.s_at(0.1)), abs(theory.s_at(2000)), 400)
    pieces = [theory.build(LENGTH * share) for share in (1, 0.382, 0.618)]
    (_, _, whole), (a, _, first), (b, _, second) = (evaluate(piece, s, k) for piece in pieces)
    joint = (a[:, n:, n:] + b[:, :n, :n]).real
    unit = np.sqrt(abs(np.diagonal(joint, axis1=1, axis2=2)))
    negative = (np.linalg.eigvalsh(joint / (unit[:, :, None] * unit[:, None])) < 0).sum(axis=1)
    assert whole[2, 0] == 0 < whole[2, -1].real
    np.testing.assert_array_equal(whole[2], first[2] + second[2] + negative)
    ratio = np.linalg.det(joint) * first[0] * second[0] / whole[0]
    ratio *= np.exp(first[1] + second[1] - whole[1])
    np.testing.assert_allclose(ratio, ratio[0], rtol=1e-7)


@every_exact
def test_the_pole_free_form_has_the_clamped_determinant(theory):
    """So the pivoting solver and the fast one see the same function of s, on either side."""
    s = np.array(
        [
            theory.s_at(phase) * np.exp(turn * 1j)
            for phase, turn in ((1e-3, 0), (1, -1), (6, 0.4), (40, 0.05), (90, -0.2))
        ]
    )
    group, k = theory.build(damping=VISCOELASTIC), np.full(len(s), theory.k, complex)
    factor, exponent, _ = evaluate(group, s, theory.k)[2]
    sign, log = np.linalg.slogdet(group.mixed_form(s, k).force[:, 0])
    ratio = sign / factor * np.exp(log - group.log_scale(s, k) - exponent)
    np.testing.assert_allclose(ratio, ratio[0], rtol=1e-7)


@pytest.mark.sampled(5)
@every({name: each for name, each in (EXACT | BY_ENGINE).items() if not each.curvature})
@pytest.mark.parametrize("phase", [0.01, 5, 900])
def test_an_endless_element_is_unchanged_by_one_more_piece(theory, phase):
    group, n, s = theory.build(), len(theory.fields), theory.s_at(phase)
    piece = reference(theory, s)[0]
    for side, (near, far) in (
        (-1, (slice(0, n), slice(n, 2 * n))),
        (1, (slice(n, 2 * n), slice(0, n))),
    ):
        endless = group.semi_infinite_stiffness(*at(theory, s), np.array([side], float))[0, 0]
        joint = piece[near, near] + precise.mp.matrix(endless.tolist())
        longer = to_numpy(piece[far, far] - piece[far, near] * joint**-1 * piece[near, far])
        unit = np.sqrt(abs(np.diagonal(endless)))
        assert_close(endless, longer, unit, unit)
        if np.isreal(theory.k):  # it must take energy away, never bring it
            assert np.linalg.eigvalsh(endless.imag / np.outer(unit, unit)).min() > -1e-9


@pytest.mark.parametrize("name", ["compression-on-a-bed", "engine-compression-on-a-bed"])
def test_an_endless_element_sends_a_backward_wave_outwards(name):
    """Just below the foundation's cut-off, it is the limit of a damped one."""
    theory = (EXACT | BY_ENGINE)[name]
    s = 0.95j * (theory.beds[0]["stiffness"] / BAR["mass"]) ** 0.5
    bare, damped = (
        theory.build().semi_infinite_stiffness(*at(theory, s + rate), np.ones(1))[0, 0]
        for rate in (0, 1e-3)
    )
    np.testing.assert_allclose(bare, damped, rtol=1e-5)
