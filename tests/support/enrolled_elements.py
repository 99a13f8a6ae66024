"""Every theory that the shared property tests hold to. A new one is added to `EXACT`."""

from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np
import precise_energies

import spectral as sp
from spectral.assembly.frame.member_properties import MemberProperties
from spectral.assembly.frame.meshing import POLYNOMIAL_FORMS
from spectral.elements.contract import CLAMPED_ITEMS, Points, Slots
from spectral.elements.exact.beam import Beams
from spectral.elements.exact.choice import exact_group
from spectral.elements.exact.elements import ExactElements
from spectral.elements.exact.thick_strip import ThickStrips
from spectral.elements.finite.profile import Profile
from spectral.elements.legendre_transform import channel_of
from spectral.elements.theories.kirchhoff import KIRCHHOFF
from spectral.elements.theories.membrane import MEMBRANE
from spectral.elements.theories.mindlin import MINDLIN, SHORT_WAVE_MINDLIN
from spectral.lanes.layout import LANES, aligned, unpack
from spectral.sections.laminate import Laminate

LENGTH = 1.7
BAR = {"EA": 4e8, "EIy": 3e5, "EIz": 9e5, "GJ": 2e4, "kGAy": 6e7, "kGAz": 5e7, "ECw": 900.0}
BAR |= {"mass": 15.0, "polar_inertia": 0.09, "rotary_inertia_y": 0.011, "rotary_inertia_z": 0.034}
UNDAMPED, DAMPED = {}, {"loss_factor": 0.02, "rayleigh": {"alpha": 0.4, "beta": 1e-7}}
VISCOELASTIC = DAMPED | {"prony": [{"weight": 0.4, "time": 0.02}, {"weight": 2.0, "time": 3e-5}]}
EULER, RAYLEIGH = {"theory": "euler"}, {"theory": "rayleigh"}
XY, XZ = ("uy", "rz"), ("uz", "ry")
THICK = ("uy", "rz", "rx")
ALL = ("ux", "uy", "uz", "rx", "ry", "rz")


def _blade():
    """A section in which every strain is coupled to every other."""
    random = np.random.default_rng(3)
    mixing, size = (
        np.eye(6) + 0.2 * random.normal(size=(6, 6)),
        np.sqrt([6e7, 3e6, 7e6, 3e4, 1e5, 3e4]),
    )
    mass = np.diag([3.0, 3.0, 3.0, 0.011, 0.009, 0.002])
    for i, j, value in ((0, 4, 0.06), (0, 5, -0.015), (1, 3, -0.06), (2, 3, 0.015), (4, 5, 1e-3)):
        mass[i, j] = mass[j, i] = value
    stiffness = mixing @ mixing.T * np.outer(size, size)
    return {
        "stiffness_matrix": ((stiffness + stiffness.T) / 2).tolist(),
        "mass_matrix": mass.tolist(),
    }


BLADE = _blade()
#: A beam and a slab, with slip between them.
LAYERS = {
    "fields": ["ux", "uy", "rz", "slab"],
    "strains": [
        {"ux'": 1},
        {"slab'": 1},
        {"uy'": 1, "rz": -1},
        {"rz'": 1},
        {"slab": 1, "ux": -1, "rz": 0.2},
    ],
    "stiffness": np.diag([1.1e9, 3e9, 2e8, 2e7, 5e7]).tolist(),
    "mass": np.diag([42.0, 282.0, 0.86, 240.0]).tolist(),
}
#: Two Euler–Bernoulli beams with an elastic layer between them.
DOUBLE_BEAM = {
    "fields": ["uy", "rz", "lower", "tilt"],
    "strains": [{"rz'": 1}, {"tilt'": 1}, {"uy": 1, "lower": -1}],
    "constraints": [{"uy'": 1, "rz": -1}, {"lower'": 1, "tilt": -1}],
    "stiffness": np.diag([4e5, 9e5, 3e6]).tolist(),
    "mass": np.diag([12.0, 0.0, 30.0, 0.0]).tolist(),
}
PLATES = {"kirchhoff": KIRCHHOFF, "mindlin": MINDLIN, "short-wave-mindlin": SHORT_WAVE_MINDLIN}
PLATES["membrane"] = MEMBRANE
ISOTROPIC = {
    "bending": BAR["EIz"] * np.array([[1, 0.33, 0], [0.33, 1, 0], [0, 0, 0.335]]),
    "shear": [3e8, 3e8],
    "mass": BAR["mass"],
    "rotary_inertia": 0.02,
}
ORTHOTROPIC = ISOTROPIC | {"bending": 1e5 * np.array([[14, 0.3, 0], [0.3, 1, 0], [0, 0, 0.5]])}
ORTHOTROPIC["shear"] = [5e7, 3e7]
WALL = ISOTROPIC | {"membrane": 400 * ISOTROPIC["bending"]}
FIBRE_WALL = ORTHOTROPIC | {"membrane": 400 * ORTHOTROPIC["bending"]}
FOIL = ISOTROPIC | {"shear": [3e16, 3e16], "rotary_inertia": 2e-10}
_CHANNELS = {}


@dataclass(frozen=True, eq=False)
class Enrolled:
    """The channel with these `fields`, of a member with these tables. With `k`, it is a strip."""

    fields: tuple[str, ...]
    member: dict = field(default_factory=dict)
    section: dict = field(default_factory=BAR.copy)
    beds: tuple[dict, ...] = ()
    curvature: float = 0.0
    theory: dict | None = None
    k: complex = 0
    strip: str = "kirchhoff"
    plate: dict = field(default_factory=ISOTROPIC.copy)
    form: str = "exact"

    def material(self, damping):
        return {"nu": 0.33} | damping

    def channel(self, damping=UNDAMPED, points=1):
        """The product's equations (1, points), which are made once for all the tests."""
        key = self, repr(damping), points
        if key not in _CHANNELS:
            _CHANNELS[key] = self._new_channel(damping, points)
        return _CHANNELS[key]

    def _new_channel(self, damping, points):
        if self.k:
            law = [
                damping.get("loss_factor", 0),
                *damping.get("rayleigh", {"a": 0, "b": 0}).values(),
                *(number for term in damping.get("prony", ()) for number in term.values()),
            ]
            unused = {"thickness": 0, "membrane": 0, "face": 0, "damping": law}
            parts = {key: np.array([[x]], float) for key, x in (unused | self.plate).items()}
            return channel_of(PLATES[self.strip].energies(Laminate(**parts)), parts["damping"])
        member = {"nodes": ["a", "b"], "material": "m", "name": "it"} | self.member
        member |= {"theory": "own"} if self.theory else {"section": "s"}
        radius = 1 / (self.curvature or 1)
        case = sp.Case(
            materials={"m": self.material(damping)},
            sections={"s": self.section},
            theories={"own": self.theory} if self.theory else {},
            nodes={"a": [0, 0, 0], "b": [0, 2 * radius, 0]},
            members=[member | ({"through": [radius, radius, 0]} if self.curvature else {})],
            foundations=[bed | {"member": "it"} for bed in self.beds],
        )
        properties = MemberProperties(case, damped=True)
        (kind,) = (kind for kind in properties.kinds() if kind.fields == self.fields)
        return properties.channel(kind, np.zeros(1, int), np.zeros((1, points)))

    def build(self, length=LENGTH, damping=UNDAMPED):
        channel, lengths = (
            self.channel(damping, 21 if self.form == "refined" else 1),
            np.array([length]),
        )
        if self.form in POLYNOMIAL_FORMS:
            return POLYNOMIAL_FORMS[self.form](Profile.of(channel, lengths))
        short_cut = (Beams if self.strip == "kirchhoff" else ThickStrips) if self.k else exact_group
        exact = ExactElements if self.form == "engine" or self.strip == "membrane" else short_cut
        return exact(channel[:, 0], lengths)

    def equations(self, s, damping=UNDAMPED):
        """The reference's state matrix, on the fields in which the product works."""
        material = self.material(damping)
        if self.k:
            H = precise_energies.strip_energies(self.strip, s, self.k, self.plate, material)
        else:
            tables = (self.member, self.section, material, self.beds, self.curvature, self.theory)
            H = precise_energies.energies(self.fields, s, *tables)[0]
        basis = precise_energies.mp.matrix(np.kron(np.eye(2), self.channel().basis).tolist())
        return precise_energies.state_matrix(basis.T * H * basis)

    def s_at(self, phase):
        """iω at which a wave has this kL. Where all are shorter even at rest, it is that low."""
        omega, phases = _phases(self)
        found = np.searchsorted(np.maximum.accumulate(phases), phase)
        return 1j * (omega[found] if phases[0] < phase else 100 * phase)


@cache
def _phases(enrolled):
    """Rising ω, and the largest kL of a propagating wave at each, leaving k_x aside."""
    channel = (
        replace(enrolled, member=EULER, fields=XY)
        if enrolled.form == "transverse_mass"
        else enrolled
    )
    channel = channel.channel()[0, 0]
    top = float(channel.accumulation_frequency())
    omega = np.geomspace(1e-12, 1e13, 500)
    omega = omega / np.hypot(1, omega / top)
    omega = omega[omega < top * (1 - 1e-12)]
    return omega, abs(np.linalg.eigvals(channel.state_matrix(1j * omega)).imag).max(axis=1) * LENGTH


BED = {"dof": "uy", "stiffness": 4e9, "shear": 2e5}
LOSSY_BED = BED | {"stiffness": 3e6, "damping": 900.0, "loss_factor": 0.1}
CHANNEL = BAR | {"mass_offset": [0, 0.06]}
ANGLE = BAR | {"mass_offset": [0.03, -0.02]}
SKEW = ANGLE | {"EIyz": -3.1e5, "rotary_inertia_yz": -0.012}
WARPING = {"warping": True}
EXACT = {
    "rod": Enrolled(("ux",)),
    "shaft": Enrolled(("rx",)),
    "euler": Enrolled(XY, EULER),
    "rayleigh": Enrolled(XY, RAYLEIGH),
    "timoshenko": Enrolled(XZ),
    "strip": Enrolled(XY, k=0.7),
    "strip-short-waves": Enrolled(XY, k=300.0),
    "strip-complex-k": Enrolled(XY, k=3 + 1j),
    "orthotropic-strip": Enrolled(XY, k=2 + 0.5j, plate=ORTHOTROPIC),
    "mindlin": Enrolled(THICK, k=0.7, strip="mindlin"),
    "mindlin-thin": Enrolled(THICK, k=3 + 1j, strip="mindlin", plate=FOIL),
    "mindlin-orthotropic": Enrolled(THICK, k=2 + 0.5j, strip="mindlin", plate=ORTHOTROPIC),
    "mindlin-short-waves": Enrolled(THICK, k=300.0, strip="short-wave-mindlin"),
    "membrane": Enrolled(("ux", "uz"), k=0.7, strip="membrane", plate=WALL),
    "membrane-short-waves": Enrolled(("ux", "uz"), k=300.0, strip="membrane", plate=WALL),
    "membrane-orthotropic": Enrolled(("ux", "uz"), k=2 + 0.5j, strip="membrane", plate=FIBRE_WALL),
    "coupled-euler": Enrolled(("uy", "rx", "rz"), EULER, CHANNEL),
    "coupled-twice": Enrolled(ALL[1:], {}, ANGLE),
    "product-of-inertia": Enrolled(ALL[1:], {}, SKEW),
    "product-of-inertia-euler": Enrolled(("uy", "uz", "ry", "rz"), EULER, BAR | {"EIyz": 4e5}),
    "added-mass": Enrolled(("uy", "rx", "rz"), {"added_mass": 40.0}, CHANNEL),
    "tension": Enrolled(XZ, {"axial_force": 3e6}),
    "taut-cable": Enrolled(XY, EULER | {"axial_force": 1e13}),
    "compression-on-a-bed": Enrolled(XY, EULER | {"axial_force": -8e7}, beds=(BED,)),
    "timoshenko-on-a-bed": Enrolled(
        XY, {"axial_force": -2e7}, beds=(BED, {"dof": "rz", "stiffness": 5e4})
    ),
    "lossy-bed": Enrolled(XY, beds=(LOSSY_BED,)),
    "pile": Enrolled(("ux",), beds=(LOSSY_BED | {"dof": "ux"},)),
    "love": Enrolled(("ux",), {"rod": "love"}),
    "mindlin-herrmann": Enrolled(("ux", "lateral"), {"rod": "mindlin-herrmann"}),
    "vlasov": Enrolled(("rx", "warp"), WARPING | {"axial_force": -1e5}),
    "thin-boundary-layer": Enrolled(
        ("uy", "rx", "rz", "warp"), WARPING | EULER, CHANNEL | {"ECw": 1e-7}
    ),
    "strut": Enrolled((*ALL[1:], "warp"), WARPING | {"axial_force": -2e5}, ANGLE, (LOSSY_BED,)),
    "arc": Enrolled(("ux", "uy", "rz"), curvature=0.9),
    "slender-arc": Enrolled(("ux", "uy", "rz"), EULER, BAR | {"EA": 4e13}, curvature=3.0),
    "arc-out-of-plane": Enrolled(("uz", "rx", "ry"), RAYLEIGH, curvature=0.9),
    "curved-girder": Enrolled(
        (*ALL, "warp"), WARPING, ANGLE, (BED | {"dof": "uz", "stiffness": 1e6},), 0.3
    ),
    "blade": Enrolled(ALL, {"axial_force": 5e4}, BLADE),
    "layers": Enrolled(("ux", "uy", "rz", "slab"), theory=LAYERS),
    "double-beam": Enrolled(("uy", "rz", "lower", "tilt"), theory=DOUBLE_BEAM),
}
MEMBERS = {name: theory for name, theory in EXACT.items() if not theory.k}
#: The theories that have a closed form, solved without it.
BY_ENGINE = {
    f"engine-{name}": replace(theory, form="engine")
    for name, theory in EXACT.items()
    if len(theory.fields) < 3 and name != "mindlin-herrmann" and theory.strip != "membrane"
}
FINITE = {f"finite-{name}": replace(theory, form="finite") for name, theory in MEMBERS.items()}
_TAPERED = (
    "rod",
    "euler",
    "timoshenko",
    "coupled-twice",
    "product-of-inertia",
    "tension",
    "lossy-bed",
    "vlasov",
    "arc",
    "love",
)
REFINED = {f"refined-{name}": replace(MEMBERS[name], form="refined") for name in _TAPERED}
LINKS = {
    f"link-{dof}": Enrolled((dof,), {"theory": "truss"}, form="transverse_mass")
    for dof in ("uy", "uz")
}


def evaluate(group, s, k=0, counting=True):
    """The matrices, uniform-load vectors and clamped items of a group's one element."""
    s = np.atleast_1d(s).astype(complex)
    points = Points(s, np.full(len(s), k, complex))
    values = aligned(points.blocks, group.value_count, 2, LANES)
    clamped = aligned(points.blocks, CLAMPED_ITEMS * len(group.clamped_row) * counting, 2, LANES)
    group.evaluate(points, Slots(values, 0, clamped, 0))
    found = []
    for terms, columns in (
        (group.terms(), group.size),
        (group.load_terms(), group.intensity_count),
    ):
        dense = np.zeros((group.size, columns, len(points.s)), complex)
        np.add.at(dense, terms[:2], terms.weight[:, None] * unpack(values)[terms.value])
        found.append(dense.transpose(2, 0, 1)[: len(s)])
    return found[0], found[1][:, :, : group.components], unpack(clamped)[:, : len(s)]
