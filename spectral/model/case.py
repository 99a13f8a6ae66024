"""A whole case: the structure, its loads and probes, and the analyses to run."""

from pydantic import Field

from spectral.model.analyses import AnyAnalysis
from spectral.model.frame import Mass, Matrices, Member, Spring, Support
from spectral.model.loads import Load
from spectral.model.materials import Material
from spectral.model.plate import Plate
from spectral.model.probes import Probe
from spectral.model.sections import Section
from spectral.model.values import DOFS, Coordinate, Dof, DofName, Table


class Case(Table):
    """Everything that a case file says, with the same names."""

    title: str = ""
    dofs: tuple[Dof, ...] | None = None
    parameters: dict[str, float] = Field(default_factory=dict)
    materials: dict[str, Material] = Field(default_factory=dict)
    sections: dict[str, Section] = Field(default_factory=dict)
    nodes: dict[str, tuple[Coordinate, ...]] = Field(default_factory=dict)
    members: tuple[Member, ...] = ()
    supports: dict[str, Support] = Field(default_factory=dict)
    springs: tuple[Spring, ...] = ()
    masses: tuple[Mass, ...] = ()
    matrices: tuple[Matrices, ...] = ()
    plate: Plate | None = None
    loads: tuple[Load, ...] = ()
    probes: tuple[Probe, ...] = ()
    analyses: dict[str, AnyAnalysis] = Field(default_factory=dict)

    @property
    def in_space(self) -> bool:
        """Whether the nodes have three coordinates."""
        return any(len(place) == 3 for place in self.nodes.values())

    @property
    def kept_dofs(self) -> tuple[DofName, ...]:
        """The global motions that the model keeps, in their usual order."""
        possible: tuple[DofName, ...] = DOFS if self.in_space else ("ux", "uy", "rz")
        return tuple(dof for dof in possible if self.dofs is None or dof in self.dofs)

    def held_dofs(self, node: str) -> tuple[DofName, ...]:
        """The motions that the support at `node` prevents."""
        support = self.supports.get(node, ())
        if isinstance(support, tuple):
            return support
        return {"anechoic": (), "pinned": DOFS[:3]}.get(support, DOFS)

    def member_name(self, index: int) -> str:
        """A member's own name, or else its two nodes."""
        member = self.members[index]
        return member.name or "-".join(member.nodes)
