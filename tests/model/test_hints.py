"""A hint mends a misspelling or gives a remedy, and never leads to another model."""

import pytest
from valid_cases import BEAM, faults

from spectral.model.faults import nearest


@pytest.mark.parametrize(
    ("changes", "remedy"),
    [
        ({"sections.bar.shape": "zed"}, "principal axes"),
        ({"sections.bar.shape": "IPE 300"}, "write designation = "),
        ({"sections.bar.profile": "IPE 300"}, "as designation"),
        ({"sections.bar.shape": "cube"}, "Choose from"),
        ({"sections.bar.shape": "rectangular_tube"}, "Choose from"),
        ({"sections.bar.Ixy": 1e-8}, "product of inertia is Iyz"),
        ({"sections.bar.Ix": 1e-8}, "x runs along the member"),
        ({"sections.bar.radius": 0.1}, "twice the radius"),
        ({"sections.bar.weight": 80}, "divided by gravity"),
        ({"sections.bar.kGAx": 1e6}, "Choose from"),
        ({"materials.steel.damping_ratio": 0.02}, "twice the damping ratio"),
        ({"materials.steel.weight_density": 77e3}, "divided by gravity"),
        ({"masses": [{"node": "tip", "weight": 9}]}, "divided by gravity"),
        ({"masses": [{"node": "tip", "mass": "981 N"}]}, "9.81 N is 1 kg"),
        ({"springs": [{"node": "tip", "dof": "uy", "damping_ratio": 0.1}]}, "dashpot's constant"),
        ({"loads.0.signal": {"shape": "harmonic"}}, "frequency_response"),
        ({"loads.0.signal": {"shape": "chirp"}}, "swept_sine"),
        ({"loads.0.signal": {"shape": "hamming"}}, "Choose from"),
        ({"loads.0.dof": "y"}, "Choose from"),
        ({"supports.tip": "free"}, "no entry"),
        ({"supports.tip": "unpinned"}, "Choose from"),
        ({"analyses.frf.type": "undamped_modes"}, "Choose from"),
        ({"analyses.frf.type": "spectrum_response"}, "Choose from"),
        ({"nodes.accept": ["z_up"]}, "at the top of the file"),
        ({"supports.up": "z"}, "at the top of the file"),
    ],
)
def test_another_thing_gets_a_remedy_and_no_guess(changes, remedy):
    said = "\n".join(faults(BEAM, changes))
    assert remedy in said
    assert "Did you mean" not in said


@pytest.mark.parametrize(
    ("word", "choices", "meant"),
    [
        ("heigth", ["height", "width"], "height"),
        ("Loss Factor", ["loss_factor"], "loss_factor"),
        ("frequency", ["frequencies"], "frequencies"),
        ("mass", ["masses", "matrices"], "masses"),
        ("ipe 200", ["IPE200", "IPE220"], "IPE200"),
        ("IPE240", ["IPE200"], None),
        ("n12", ["n11", "n1"], None),
        ("column_b", ["column_a"], None),
        ("span_y", ["span_x"], None),
        ("top_right", ["top_left"], None),
        ("rotary_inertia", ["rotary_inertia_y", "rotary_inertia_z"], None),
    ],
)
def test_only_a_misspelling_is_guessed(word, choices, meant):
    assert nearest(word, choices) == meant
