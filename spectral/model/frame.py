"""The parts of a frame."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Discriminator, Field, model_validator

from spectral.model import limits
from spectral.model.joints import Releases, given_rates, like, two_ended_faults
from spectral.model.loads import deflection_as_uz
from spectral.model.matrices import Rows, definiteness_fault, small_matrix
from spectral.model.schema_faults import FORMS
from spectral.model.table import Table
from spectral.model.values import (
    DOFS,
    AnyCase,
    AsList,
    AsOne,
    AsTable,
    Coordinate,
    Count,
    FieldName,
    Length,
    ListOrOne,
    NotNegative,
    Number,
    Point,
    SizeInContext,
    force_unit,
    keyword,
    measured_in,
    motion_unit,
    with_units,
)

Inertia = Annotated[float, measured_in("kg*m^2"), NotNegative]


BUILT_IN_THEORIES = ("timoshenko", "rayleigh", "euler", "truss")
Neglected = Literal[
    "rotary_inertia", "torsional_inertia", "stretching", "torsion", "bending_xy", "bending_xz"
]
#: The local dof that each stiffness acts on.
NEGLECTED_DOFS = {"stretching": "ux", "torsion": "rx", "bending_xy": "rz", "bending_xz": "ry"}


def theory_name(value: Any) -> Any:
    """A built-in theory in lower case. The name of a user's own stays as it is."""
    word = keyword(value)
    return word if word in BUILT_IN_THEORIES else value


class Member(Table):
    """A member: one exact element, unless `elements` asks for finite ones.

    It is straight, or a circular arc `through` a point. Two names under `section` taper it from
    the first to the last. A member whose `theory` is one of the case's own has no section.
    Its `offsets` are rigid arms (m) from its two nodes to its flexible ends. It may `neglect`
    some of a beam's inertias and stiffnesses.

    >>> beam = sp.Member(nodes=("a", "b"), section="IPE 300", material="steel", hinges=["end"])
    """

    nodes: tuple[str, str]
    section: Annotated[Annotated[str, AsOne] | Annotated[tuple[str, str], AsList], ListOrOne] = ""
    material: str | None = None
    name: str | None = None
    theory: Annotated[str, BeforeValidator(theory_name)] = "timoshenko"
    hinges: tuple[Annotated[Literal["start", "end"], AnyCase], ...] = ()
    orientation: tuple[Number, Number, Number] | None = None
    elements: Annotated[Count, Field(le=limits.ELEMENTS)] | None = None
    mass_matrix: Annotated[Literal["consistent", "lumped"], AnyCase] = "consistent"
    substructure: str | None = None
    through: tuple[Coordinate, ...] | None = None
    added_mass: Annotated[float, measured_in("kg/m"), NotNegative] = 0.0
    axial_force: Annotated[float, measured_in("N")] = 0.0
    warping: bool = False
    rod: Annotated[Literal["love", "mindlin-herrmann"], AnyCase] | None = None
    neglect: tuple[Annotated[Neglected, AnyCase], ...] = ()
    offsets: tuple[tuple[Coordinate, ...], tuple[Coordinate, ...]] | None = None
    releases: Annotated[Releases, like("{ start = { rz = 0 } }")] | None = None

    @property
    def section_names(self) -> tuple[str, str]:
        """The sections at its first and at its second node."""
        return (self.section, self.section) if isinstance(self.section, str) else self.section

    def _theory_faults(self) -> Iterator[tuple[str, str]]:
        if self.theory in BUILT_IN_THEORIES and not self.section:
            yield "section", "is missing"
        if self.theory == "truss" and self.through:
            yield "through", "a truss bar is straight. For an arc, choose a beam's theory"
        if self.theory == "truss" and self.warping:
            yield "warping", "a truss bar does not twist. Choose a beam's theory"
        if slack := [word for word in self.neglect if word in NEGLECTED_DOFS]:
            others = {"through": self.through, "warping": self.warping, "rod": self.rod}
            for key in (key for key, given in others.items() if given):
                yield "neglect", f'"{slack[0]}" does not go with {key}'
            if self.theory == "truss":
                yield "neglect", f'"{slack[0]}" belongs to a beam, and this is a truss bar'
        if self.through and self.orientation:
            yield (
                "orientation",
                "has no use in an arc (through), whose local y points to its centre. To stand a "
                'shape upright in a level arc, give its section rotation = "90 deg"',
            )
        if self.through and self.axial_force:
            yield (
                "axial_force",
                "is not offered in an arc (through). Its effect there depends on the radial load "
                "that sustains it. Give that load a load_case and name it as a preload, or give "
                "the arc as several straight members",
            )

    def _faults(self) -> Iterator[tuple[str, str]]:
        yield from self._theory_faults()
        if self.mass_matrix == "lumped" and self.elements is None:
            yield "mass_matrix", "only finite elements have one: give the number of elements"
        if self.orientation is not None and not any(self.orientation):
            yield "orientation", "has no direction"
        if len(set(self.hinges)) < len(self.hinges):
            yield "hinges", "names the same end twice"


def local_dofs(member: Member) -> tuple[str, ...]:
    """The local dofs that a member of a built-in theory shares with its nodes."""
    if member.theory == "truss":
        return DOFS[:3]
    absent = {NEGLECTED_DOFS.get(word) for word in member.neglect} - {"ux"}
    return tuple(dof for dof in DOFS if dof not in absent)


def end_springs(member: Member, end: int) -> dict[str, float]:
    """By local field, the stiffness between one `end` (0 or 1) of a member and its node.

    A hinge has 0 in both bending rotations. Fields that are not listed are joined rigidly.
    """
    name = ("start", "end")[end]
    hinged = dict.fromkeys(("ry", "rz") if name in member.hinges else (), 0.0)
    return hinged | given_rates(getattr(member.releases, name, None))


def _with_rate_units(table: Any, more: dict[str, str]) -> Any:
    """`table`, with each key of `more` marked as a force per motion of its dof, times that."""
    dof = table.get("dof") if isinstance(table, dict) else None
    force, motion = force_unit(dof).replace(" ", "*"), motion_unit(dof)
    over = {"rad/m": "*m/rad", "1": ""}.get(motion, f"/{motion}")
    units = {
        key: (force + times + over).replace("/m/m", "/m^2").replace("*m/m", "")
        for key, times in more.items()
    }
    return with_units(table, dict.fromkeys(units) if motion == "SI" else units)


class Foundation(Table):
    """An elastic bed along a whole `member`, under its local `dof` q.

    Per length, it stores ½(`stiffness`·(1 + i·`loss_factor`) + `damping`·s)·q² + ½·`shear`·q'².
    Under a translation, the units are N/m², N·s/m² and N. That is Winkler's foundation, or with
    `shear` Pasternak's.

    >>> ballast = sp.Foundation(member="rail", dof="uy", stiffness="100 MN/m^2")
    """

    member: str
    dof: FieldName
    stiffness: SizeInContext = 0.0
    damping: SizeInContext = 0.0
    loss_factor: Annotated[Number, NotNegative] = 0.0
    shear: SizeInContext = 0.0

    @model_validator(mode="before")
    @classmethod
    def _mark_units(cls, table: Any) -> Any:
        return _with_rate_units(table, {"stiffness": "/m", "damping": "*s/m", "shear": "*m"})

    def _faults(self) -> Iterator[tuple[str, str]]:
        if not self.model_fields_set & {"stiffness", "damping", "shear"}:
            yield "", "needs stiffness, damping or shear"
        elif self.loss_factor and "stiffness" not in self.model_fields_set:
            yield "loss_factor", "multiplies the stiffness, and this foundation has none"


_SIZE_ALONE = [("size", "is that of a footprint on a plate, and needs a point")]


class Spring(Table):
    """A spring and a dashpot side by side, from `node` to the ground or between two `nodes`.

    The spring's stiffness is multiplied by 1 + i·`loss_factor`. From a `point` of a plate, it goes
    to the ground or to a `node`. Its footprint there may have a `size` (m) along x and y.

    >>> mount = sp.Spring(node="a", dof="uy", stiffness="80 N/mm", loss_factor=0.1)
    """

    dof: FieldName
    node: str | None = None
    nodes: tuple[str, str] | None = None
    stiffness: SizeInContext = 0.0
    damping: SizeInContext = 0.0
    loss_factor: Annotated[Number, NotNegative] = 0.0
    point: Point | None = None
    size: tuple[Length, Length] | None = None

    @model_validator(mode="before")
    @classmethod
    def _mark_units(cls, table: Any) -> Any:
        return _with_rate_units(deflection_as_uz(table), {"stiffness": "", "damping": "*s"})

    def _faults(self) -> Iterator[tuple[str, str]]:
        if self.point is None:
            yield from two_ended_faults(self.node, self.nodes)
            yield from _SIZE_ALONE * bool(self.size)
        elif self.nodes:
            yield "nodes", "a spring from a point of a plate goes to one node, or to the ground"
        elif self.dof != "uz":
            yield "dof", 'a spring on a plate acts along its deflection: write "uz"'
        if not self.model_fields_set & {"stiffness", "damping"}:
            yield "", "needs stiffness or damping"
        elif self.loss_factor and "stiffness" not in self.model_fields_set:
            yield "loss_factor", "multiplies the stiffness, and this spring has none"


def _inertia_form(value: Any) -> str:
    if not isinstance(value, list | tuple):
        return FORMS[object]
    return FORMS[dict if any(isinstance(row, list | tuple) for row in value) else list]


class Mass(Table):
    """A point mass (kg), whose centre lies at an `offset` (m) from its node, on a rigid arm.

    Its rotary `inertia` (kg·m²) about that centre is one value, three about x, y and z, or the
    3 × 3 tensor, whose entries off the diagonal are −∫xy dm and so on.

    At a `point` of a plate it moves with the deflection, or with the mean of that over a footprint
    of this `size` (m) along x and y.

    >>> motor = sp.Mass(node="a", mass="80 kg", offset=(0, "0.3 m"))
    """

    node: str = ""
    mass: Annotated[float, measured_in("kg"), NotNegative] = 0.0
    inertia: Annotated[
        Annotated[Inertia, AsOne]
        | Annotated[tuple[Inertia, Inertia, Inertia], AsList]
        | Annotated[Rows, small_matrix(("kg*m^2",) * 3), AsTable],
        Discriminator(_inertia_form),
    ] = 0.0
    offset: tuple[Coordinate, ...] | None = None
    point: Point | None = None
    size: tuple[Length, Length] | None = None

    def _faults(self) -> Iterator[tuple[str, str]]:
        if self.point is None:
            if "node" not in self.model_fields_set:
                yield "node", "is missing"
            yield from _SIZE_ALONE * bool(self.size)
        else:
            if self.node:
                yield "node", "a mass is at a node or at a point. A spring can join the two"
            for key in (key for key in ("inertia", "offset") if key in self._keys()):
                yield key, "a point of a plate takes no moment. Stand a node on several springs"
        if not self.model_fields_set & {"mass", "inertia"}:
            yield "", "needs mass or inertia"
        if isinstance(self.inertia, tuple) and isinstance(self.inertia[0], tuple):
            if len(self.inertia) != 3:
                yield "inertia", f"must be 3 × 3, not {len(self.inertia)} × {len(self.inertia)}"
            elif cause := definiteness_fault(self.inertia, may_be_singular=True):
                yield "inertia", cause
