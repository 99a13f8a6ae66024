"""The tables of a case, which its checks and its geometry read."""

from typing import Annotated, Literal

from pydantic import Field

from spectral.model.analyses import AnyAnalysis
from spectral.model.damping import Damping
from spectral.model.frame import Foundation, Mass, Member, Spring
from spectral.model.initial import Initial
from spectral.model.joints import AnySupport, Bush, Constraint, RigidLink, Support
from spectral.model.loads import MOTIONS, Load
from spectral.model.materials import Material, Rayleigh
from spectral.model.matrices import Matrices
from spectral.model.periodic import Periodic
from spectral.model.plate import Plate
from spectral.model.probes import Probe
from spectral.model.sections import Section
from spectral.model.table import Table
from spectral.model.theories import Theory
from spectral.model.values import DOFS, Acceptance, AnyCase, Coordinate, Dof, DofName

_NO_RAYLEIGH = Rayleigh()


class CaseTables(Table):
    """The keys of a `Case` and what follows directly from them, with no check between tables."""

    title: str = ""
    dofs: tuple[Dof, ...] | None = None
    up: Annotated[Literal["y", "z"], AnyCase] | None = None
    accept: tuple[Acceptance, ...] = ()
    parameters: dict[str, float] = Field(default_factory=dict)
    materials: dict[str, Material] = Field(default_factory=dict)
    sections: dict[str, Section] = Field(default_factory=dict)
    theories: dict[str, Theory] = Field(default_factory=dict)
    nodes: dict[str, tuple[Coordinate, ...]] = Field(default_factory=dict)
    members: tuple[Member, ...] = ()
    supports: dict[str, AnySupport] = Field(default_factory=dict)
    foundations: tuple[Foundation, ...] = ()
    springs: tuple[Spring, ...] = ()
    bushes: tuple[Bush, ...] = ()
    rigid_links: tuple[RigidLink, ...] = ()
    constraints: tuple[Constraint, ...] = ()
    masses: tuple[Mass, ...] = ()
    matrices: tuple[Matrices, ...] = ()
    periodic: tuple[Periodic, ...] = ()
    plate: Plate | None = None
    damping: Damping | None = None
    loads: tuple[Load, ...] = ()
    initial: tuple[Initial, ...] = ()
    probes: tuple[Probe, ...] = ()
    analyses: dict[str, AnyAnalysis] = Field(default_factory=dict)

    @property
    def in_space(self) -> bool:
        """Whether the nodes have three coordinates."""
        return 3 in map(len, self.nodes.values())

    @property
    def possible_dofs(self) -> tuple[DofName, ...]:
        """The global motions of a frame in space or in a plane, whatever `dofs` says."""
        return DOFS if self.in_space else ("ux", "uy", "rz")

    @property
    def kept_dofs(self) -> tuple[DofName, ...]:
        """The global motions that the model keeps, in their usual order."""
        return tuple(dof for dof in self.possible_dofs if self.dofs is None or dof in self.dofs)

    def held_dofs(self, node: str) -> tuple[str, ...]:
        """The motions that the support at `node` prevents, in its own axes.

        A clamp also holds all other fields.
        """
        support = self.supports.get(node, ())
        if isinstance(support, Support):
            return support.held
        if isinstance(support, tuple):
            return support
        return {"anechoic": (), "pinned": DOFS[:3]}.get(support, DOFS)

    def member_name(self, index: int) -> str:
        """A member's own name, or else its two nodes."""
        member = self.members[index]
        return member.name or "-".join(member.nodes)


def node_indices(case: CaseTables) -> dict[str, int]:
    """The nodes' places in the case, by name."""
    return {name: index for index, name in enumerate(case.nodes)}


def member_numbers(case: CaseTables) -> dict[str, int]:
    """The members' places in the case, by name."""
    return {case.member_name(index): index for index in range(len(case.members))}


def member_key(case: CaseTables, index: int) -> str:
    """A member's key in the case with its name, such as `members[2] ("beam")`."""
    return f'members[{index + 1}] ("{case.member_name(index)}")'


def probe_key(case: CaseTables, index: int) -> str:
    """A probe's key in the case with its name, such as `probes[1] ("tip")`."""
    return f'probes[{index + 1}] ("{case.probes[index].name}")'


def anechoic_ends(case: CaseTables) -> list[str]:
    """The nodes at which a member goes on for ever."""
    return [node for node, kind in case.supports.items() if kind == "anechoic"]


def used_materials(case: CaseTables) -> list[str]:
    """The names of the materials of the members and of the plate, each once."""
    parts = (*case.members, *(case.plate.plies if case.plate else ()))
    return [name for name in dict.fromkeys(part.material for part in parts) if name is not None]


def rayleigh_of(case: CaseTables) -> Rayleigh:
    """The Rayleigh damping of the whole model, which is zero if it has none."""
    return (case.damping and case.damping.rayleigh) or _NO_RAYLEIGH


def modal_ratio(case: CaseTables) -> float:
    """The damping ratio that every mode is given, or 0."""
    return (case.damping.ratio or 0.0) if case.damping else 0.0


def motion_probes(case: CaseTables) -> list[Probe]:
    """The probes of displacement, velocity or acceleration."""
    return [probe for probe in case.probes if probe.quantity in MOTIONS]


def further_fields(case: CaseTables, member: Member) -> tuple[str, ...]:
    """The fields of a member that are no dofs, such as "warp"."""
    if member.theory in case.theories:
        return tuple(field for field in case.theories[member.theory].fields if field not in DOFS)
    return ("warp",) * member.warping + ("lateral",) * (member.rod == "mindlin-herrmann")


def is_held(case: CaseTables, node: str, field: str) -> bool:
    """Whether the support at a node holds a dof or a further field."""
    return case.supports.get(node) in ("clamped", "fixed") or field in case.held_dofs(node)


def turned_support(case: CaseTables, node: str) -> Support | None:
    """The support at a node, if it has axes of its own."""
    support = case.supports.get(node)
    return support if isinstance(support, Support) and support.x else None


def nodes_of(part: Spring | Bush) -> tuple[str, ...]:
    """The two nodes of a spring or a bush, or its one. A plate's spring to the ground has none."""
    return part.nodes or (() if part.node is None else (part.node,))


def connector_nodes(case: CaseTables) -> set[str]:
    """The nodes that have a spring, a bush, a rigid link or a constraint."""
    springs: list[Spring | Bush] = [*case.springs, *case.bushes]
    sprung = {node for spring in springs for node in nodes_of(spring)}
    ties: list[RigidLink | Constraint] = [*case.rigid_links, *case.constraints]
    return sprung | {node for tie in ties for node in tie.nodes}
