"""Parameters, expressions and the values of sweeps."""

import pickle
from math import pi

import pytest
from valid_cases import BEAM, changed, faults

from spectral.errors import InputError
from spectral.model import Case, Member, Modes, Range, Section
from spectral.model.values import expand


def beam(parameters, changes):
    return Case(**changed(BEAM, {"parameters": parameters} | changes))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("=2 * span + 1", 7),
        ("=-span**2 + 10", 1),
        ("=2**3**2 / (span + 1)", 128),
        ("=sqrt(span**2 + 16)", 5),
        ("=span * sin(pi/6) + cos(0)", 2.5),
        ("= 1.e1 * lambda", 15),
    ],
)
def test_arithmetic(text, value):
    case = beam({"lambda": "=span / 2", "span": 3}, {"nodes.tip": [text, 0]})
    assert case.nodes["tip"][0] == pytest.approx(value, rel=1e-15)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("=spam", 'Did you mean "span"'),
        ("=span.real", "not arithmetic"),
        ("=len('a')", "not arithmetic"),
        ("=exp(1)", "unknown function"),
        ("=span // 2", "may hold only"),
        ("=span^2", "write **"),
        ("=1,5", "not arithmetic"),
        ("=2 mm", "goes in [parameters]"),
        ("=9**9**9", "exponent is at most"),
        ("=1e300 * 1e300", "too large"),
        ("=1 / (span - 3)", "divides by zero"),
        ("=sqrt(-span)", "negative"),
        ("=" + "1+" * 300 + "1", "at most 500"),
        ("=" + "(" * 240 + "1" + ")" * 240, "not arithmetic"),
        ("=weight", "a length (m) is needed"),
        ("=weight + span", "different dimensions"),
    ],
)
def test_faulty_expression(text, words):
    changes = {"parameters": {"span": "3 m", "weight": "2 N"}, "nodes.tip": [text, 0]}
    (message,) = faults(BEAM, changes)
    assert message.startswith("nodes.tip[1]: ")
    assert words in message


def test_a_circle_of_parameters_is_reported_once():
    changes = {"parameters": {"a": "=b", "b": "=2 * a"}, "nodes.tip": ["=a", 0]}
    (message,) = faults(BEAM, changes)
    assert "a → b → a" in message


@pytest.mark.parametrize(
    ("given", "text", "hertz"),
    [
        ("3000 rpm", "=2 * w", 100),
        ("100 rad/s", "=w / (2 * pi)", 50 / pi),
        ("1 kHz", "=w / 2", 500),
        (7, "=w", 7),
        ("100 rad/s", "=w / turn", 50 / pi),
        ("100 rad/s", "=w / 6.283", 100 / 6.283),
        ("100 rad/s", "=w * sin(pi / 6)", 25 / pi),
        ("100 rad/s", "=w / 2 / pi + 1", 50 / pi + 1),
    ],
)
def test_a_frequency_from_a_parameter_is_in_hertz(given, text, hertz):
    case = beam({"w": given, "turn": "=2 * pi"}, {"analyses.frf.frequencies": [text]})
    assert case.analyses["frf"].frequencies == pytest.approx([hertz])


def test_an_angular_parameter_stays_angular_through_a_sweep():
    spring = {"node": "tip", "dof": "uy", "stiffness": "=2 * w**2"}
    case = beam(
        {"w": "100 rad/s"},
        {
            "springs": [spring],
            "analyses.frf.frequencies": ["=w"],
            "analyses.frf.sweep": {"w": ["5 Hz"]},
        },
    )
    (value,) = case.analyses["frf"].sweep["w"]
    point = case.with_parameters(w=value)
    assert case.parameter_unit("w") == "rad/s"
    assert point.springs[0].stiffness == pytest.approx(2 * (10 * pi) ** 2)
    assert point.analyses["frf"].frequencies == pytest.approx([5])


def test_a_lone_g_in_a_parameter_is_never_a_gram_of_acceleration():
    assert beam({"m": "500 g"}, {"masses": [{"node": "tip", "mass": "=2*m"}]}).masses[0].mass == 1
    ground = {"loads.0": {"ground": "uy", "amplitude": "=2 * peak"}}
    for peak in ("0.5 gn", "0.5 g", "500 mg", "=half"):
        case = beam({"peak": peak, "half": "0.5 g"}, ground)
        assert case.loads[0].amplitude == pytest.approx(9.80665)
    force = {"parameters": {"peak": "0.3 g"}, "loads.0.amplitude": "=2 * peak"}
    assert "gravity" in faults(BEAM, force)[0]


def test_a_ground_motion_is_swept_in_g():
    changes = {
        "loads.0": {"ground": "uy", "amplitude": "=peak"},
        "analyses.frf.sweep": {"peak": ["2 g", 3]},
    }
    case = beam({"peak": "1 g"}, changes)
    points = [case.with_parameters(peak=value) for value in case.analyses["frf"].sweep["peak"]]
    assert [point.loads[0].amplitude for point in points] == pytest.approx([2 * 9.80665, 3])
    assert case.parameter_unit("peak") == "m/s^2"


def test_a_weight_is_a_mass_only_once_it_is_divided_by_gravity():
    given = {"weight": "98.1 N", "g": 9.81}
    for text in ("=weight / 9.81", "=weight / g"):
        case = beam(given, {"masses": [{"node": "tip", "mass": text}]})
        assert case.masses[0].mass == pytest.approx(10)
    changes = {"parameters": given, "masses": [{"node": "tip", "mass": "=weight / 2"}]}
    assert "weight is not a mass" in faults(BEAM, changes)[0]


def test_rpm_is_not_converted_twice():
    changes = {"parameters": {"n": "3000 rpm"}, "analyses.frf.frequencies": ["=4 * n / 60"]}
    assert "division by 60" in faults(BEAM, changes)[0]


def test_objects_built_in_python_keep_their_expressions():
    member = Member(nodes=("root", "tip"), section="bar", material="steel", elements="=10 * h")
    case = beam(
        {"h": "300 mm", "n": 3},
        {
            "sections.bar": Section(shape="Circle", diameter="=h / 10"),
            "members.0": member.model_copy(update={"elements": "=2 * n"}),
            "analyses.frf": Modes(count="=n", sweep={"h": Range(start="1 ft", stop=1, count=2)}),
        },
    )
    other = pickle.loads(pickle.dumps(case)).with_parameters(h="2 in", n=4)
    assert list(expand(case.analyses["frf"].sweep["h"])) == [0.3048, 1]
    assert (case.sections["bar"].diameter, case.members[0].elements) == (0.03, 6)
    assert other.sections["bar"].diameter == pytest.approx(0.00508)
    assert (other.members[0].elements, other.analyses["frf"].count) == (8, 4)


def test_other_parameter_values_are_checked_anew():
    case = beam({"span": 2}, {"nodes.tip": ["=span", 0]})
    with pytest.raises(InputError, match="zero length"):
        case.with_parameters(span=0)
    with pytest.raises(InputError, match='Did you mean "span"'):
        case.with_parameters(spam=1)


def test_a_changed_copy_keeps_its_change_and_its_expressions():
    case = beam({"span": 2}, {"nodes.tip": ["=span", 0]})
    copy = case.model_copy(update={"analyses": {"m": Modes(count=2)}}).with_parameters(span=5)
    assert (list(copy.analyses), copy.nodes["tip"]) == (["m"], (5, 0))
    assert list(case.with_parameters(span=3).analyses) == ["frf"]


@pytest.mark.parametrize("angle", ["30 deg", "=pi / 6", 0.5])
def test_angles_and_percentages_can_be_swept(angle):
    changes = {
        "nodes.tip": ["=cos(angle)", "=sin(angle)"],
        "materials.steel.loss_factor": "=eta",
        "analyses.frf.sweep": {"angle": ["60 deg"], "eta": ["5 %"]},
    }
    case = beam({"angle": angle, "eta": "2 %"}, changes)
    point = case.with_parameters(**{name: v[0] for name, v in case.analyses["frf"].sweep.items()})
    assert point.nodes["tip"] == pytest.approx((0.5, 3**0.5 / 2))
    assert point.materials["steel"].loss_factor == 0.05
