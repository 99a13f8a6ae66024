"""Every pair of a frame's features either works or is refused by name."""

from copy import deepcopy
from itertools import product

import frame_laws as laws
import frame_twins as twins
import numpy as np
import pytest
from feature_pairs import covering_sets
from frame_features import BY_NAME, FEATURES, frame, solve

import spectral as sp
from spectral.transforms.modal_ratio import ModalRatio

SLACK = ["neglect stretching", "neglect torsion", "neglect bending_xy"]
INERTIAS = ["neglect rotary_inertia", "neglect torsional_inertia"]
RODS = ["love", "mindlin-herrmann"]
SECTIONS = ["channel", "angle", "tube", "rolled", "by stiffness", "matrices"]
BENDING = ["couple", "rotation", "end moment", "sprung ends", "turning bed"]
AT_SUPPORT = ["support displacement", "support acceleration"]
CLASHES = {
    "own theory": [
        *(*SECTIONS, *RODS, *SLACK, *INERTIAS),
        *("taper", "arc", "warping", "lumped", "strain", "stress"),
    ],
    "truss": [*SLACK, "matrices", "arc", "warping", "couple", "rotation", "end moment"],
    "matrices": [*RODS, *INERTIAS, "lumped", "stress", "neglect stretching"],
    "turned section": ["by stiffness", "matrices", "own theory"],
    "taper": ["rolled", "by stiffness", "matrices"],
    "arc": [*SLACK, "orientation", "tension", "compression", "anechoic"],
    "warping": SLACK,
    "love": SLACK,
    "mindlin-herrmann": SLACK,
    "neglect bending_xy": ["channel", "angle", "matrices", "couple", "rotation", "end moment"],
    "neglect torsion": ["couple", "rotation"],
    "hinge at a": ["sprung ends"],
    "anechoic": [
        *(*SLACK, *AT_SUPPORT),
        *("hinge at a", "sprung ends", "offsets", "link at a", "compression", "self-weight"),
    ],
    "ratio": ["anechoic", "damped bed", "dashpot", "loss_factor", "material rayleigh", "prony"],
    "free end": [*AT_SUPPORT, "reaction"],
    "floating": [*AT_SUPPORT, "reaction", "preload", "self-weight"],
}
REFUSED = [(first, second) for first, others in CLASHES.items() for second in others]
# These ask for a motion that the member lacks, and are refused in the name of that motion.
LACKING = [
    *((name, other) for name in ("truss", "neglect bending_xy") for other in BENDING[3:]),
    *(("own theory", other) for other in ("couple", "rotation", "orientation")),
    ("floating", "compression"),
]
# The sets are all in space. A turned section and what acts only in time are left to the laws.
LEFT_OUT = {"space", "up", "grillage", "turned section", "moving force", "thrown", "plucked"}
# Among many others, these pairs would make a mechanism that tips over, or take long.
ALONE = [
    *product(["pinned", "roller", "free end"], ["compression", "preload", "self-weight"]),
    *product(["ratio"], ["taper", "elements", "lumped", "floating", "preload", "self-weight"]),
    ("taper", "self-weight"),
]
CROSSED = [feature for feature in FEATURES if feature.name not in LEFT_OUT]
APART = [pair for pair in REFUSED + LACKING + ALONE if LEFT_OUT.isdisjoint(pair)]
SETS = [[f.name for f in each] for each in covering_sets(CROSSED, 0, APART)]
SETS += ALONE
EXACT_TWINS = [twins.backwards, twins.split, twins.turned, twins.linked, twins.bushed]


@pytest.mark.parametrize("pair", REFUSED, ids=" + ".join)
def test_a_refusal_names_both_features(pair):
    with pytest.raises(sp.InputError) as refusal:
        solve(frame("space", *pair), "frequency_response")
    assert all(BY_NAME[name].is_named_in(str(refusal.value)) for name in pair)


def twin_of(tables, candidates):
    """The first of the `candidates` that applies: its tables, and its weights on the probes."""
    for twin in candidates:
        if (weights := twin(other := deepcopy(tables))) is not None:
            return other, weights
    raise AssertionError("no twin applies")


@pytest.mark.sampled(8)
@pytest.mark.parametrize("number", range(len(SETS)))
def test_any_other_pair_responds_alike_however_it_is_described(number):
    tables = frame("space", *SETS[number])
    other, weights = twin_of(tables, np.roll(EXACT_TWINS, number))
    assert laws.mismatch(weights @ laws.values(other), laws.values(tables)) < 2e-5


MIXED = ["space", "channel", "arc", "warping", "offsets", "sprung ends", "eccentric mass", "link"]
MIXED += ["turned section", "ramp", "shear", "stress"]
SPECIAL = {
    laws.rigid_modes_carry_all_the_mass: [*MIXED, "floating"],
    laws.scattering_keeps_the_power: ["space", "channel", "warping", "anechoic", "bush", "link"],
    laws.buckling_is_a_mode_at_rest: ["offsets", "sprung ends", "pasternak", "link", "roller"],
}


@pytest.mark.filterwarnings("ignore:AAA failed")
@pytest.mark.parametrize("law", laws.LAWS)
def test_the_analyses_agree_with_each_other(law):
    checks = list(law(frame(*SPECIAL.get(law, MIXED))))
    assert checks
    assert all(laws.mismatch(found, wanted) < tolerance for found, wanted, tolerance in checks)


@pytest.mark.parametrize(("twin", "tolerance"), [(twins.in_space, 1e-8), (twins.meshed, 1e-3)])
def test_a_plane_frame_has_the_modes_of_its_twin(twin, tolerance):
    tables = frame("arc", "offsets", "sprung ends", "winkler", "roller", "bush", "constraint")
    found, wanted = (solve(t, "modes", shapes=False) for t in (twin_of(tables, [twin])[0], tables))
    assert found.frequency == pytest.approx(wanted.frequency, rel=tolerance)


def test_a_ratio_in_a_free_frame_whose_slowest_solves_are_singular():
    names = ["rolled", "euler", "neglect torsion", "lumped", "hinge at b", "sprung ends", "winkler"]
    tables = frame("space", *names, "floating", "ratio")
    found = solve(tables, "frequency_response", frequencies=[7.0])
    wanted = twin_of(tables, [twins.turned])
    assert found.error_estimate.max() < 1e-6
    assert laws.mismatch(found.response, wanted[1] @ laws.values(wanted[0], frequencies=[7])) < 1e-6


def test_a_ratio_ends_its_sum_where_the_undamped_solves_fail():
    def undamped(s, _):
        """A spring in series with an oscillator, lost far from its frequency of 1 rad/s."""
        values = np.where(abs(np.log10(abs(s))) < 6, 0.5 + 1 / (s**2 + 1), np.nan)
        return values[None, None], np.zeros(len(s))

    s = np.array([0.3j, 1j, 4j])
    values, errors = ModalRatio(undamped, 0.05, 1e-10, np.array([False]), travelling=False)(s)
    assert (abs(values - 0.5 - 1 / (s**2 + 0.1 * s + 1)) <= errors).all()
    assert errors.max() < 1e-5


@pytest.mark.parametrize("kind", ["modes", "frequency_response"])
def test_an_arm_that_can_spin_about_its_member_is_a_mechanism(kind):
    with pytest.raises(sp.InputError, match='mechanism: node "a"'):
        solve(frame("space", "neglect torsion", "offsets", "free end"), kind)
