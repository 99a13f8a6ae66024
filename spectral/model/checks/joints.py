"""Faults in supports with turned axes, rigid links, constraints, bushes, offsets and releases."""

from collections.abc import Iterator

from spectral.arrays import Booleans
from spectral.model.case_tables import CaseTables, anechoic_ends, further_fields
from spectral.model.faults import Fault, Path, listed
from spectral.model.frame import NEGLECTED_DOFS, local_dofs
from spectral.model.joints import Support, Turned, given_rates
from spectral.model.values import DOFS


def vector_faults(case: CaseTables) -> Iterator[Fault]:
    """Vectors and tensors that do not suit the frame's two or three dimensions."""
    vectors: list[tuple[Path, tuple[float, ...] | None]] = []
    for index, member in enumerate(case.members):
        if member.offsets:
            vectors += [(("members", index, "offsets"), arm) for arm in member.offsets]
    vectors += [(("masses", i, "offset"), mass.offset) for i, mass in enumerate(case.masses)]
    vectors += [(("loads", i, "gravity"), load.gravity) for i, load in enumerate(case.loads)]
    vectors += [(("bushes", i, "location"), bush.location) for i, bush in enumerate(case.bushes)]
    turned: list[tuple[Path, Turned]] = [(("bushes", i), b) for i, b in enumerate(case.bushes)]
    turned += [(("supports", n), s) for n, s in case.supports.items() if isinstance(s, Support)]
    size = 3 if case.in_space else 2
    for path, table in turned:
        vectors.append(((*path, "x"), table.x))
        if size == 2 and table.y is not None:
            yield Fault((*path, "y"), "has no use in a plane frame, where x fixes the axes")
        else:
            vectors.append(((*path, "y"), table.y))
    for path in dict.fromkeys(at for at, each in vectors if each is not None and len(each) != size):
        yield Fault(path, f"must have {size} components, as the nodes have coordinates")


def joint_faults(case: CaseTables, moves: Booleans) -> Iterator[Fault]:
    """Joints that do nothing, or contradict others. `moves` (member, 6) has the local dofs."""
    kept, endless = case.kept_dofs, set(anechoic_ends(case))
    idle = f"is no motion of this model, which keeps {listed(kept)}"
    for index, link in enumerate(case.rigid_links):
        if link.dofs and set(link.dofs).isdisjoint(kept):
            yield Fault(("rigid_links", index, "dofs"), f"{listed(link.dofs)} {idle}")
        for node in endless.intersection(link.nodes):
            cause = f'"{node}" is an anechoic end: link a node that lies before it'
            yield Fault(("rigid_links", index, "nodes"), cause)
    for index, constraint in enumerate(case.constraints):
        # A motion that `dofs` drops is zero, but one out of a plane frame's plane is a slip.
        dofs = list(dict.fromkeys(dof for _, dof, _ in constraint.terms))
        absent = [dof for dof in dofs if dof not in case.possible_dofs]
        if absent or set(dofs).isdisjoint(kept):
            yield Fault(("constraints", index, "terms"), f"{listed(absent or dofs)} {idle}")
        for node in endless.intersection(constraint.nodes):
            cause = f'"{node}" is an anechoic end: tie a node that lies before it'
            yield Fault(("constraints", index, "terms"), cause)
    for index, bush in enumerate(case.bushes):
        named = [*given_rates(bush.stiffness), *given_rates(bush.damping)]
        if set(named).isdisjoint(case.possible_dofs):
            yield Fault(("bushes", index), f"{listed(named)} {idle}")
    for index, member in enumerate(case.members):
        if member.releases or member.offsets:
            yield from _end_faults(case, index, moves[index], endless)
        if endless.intersection(member.nodes) and NEGLECTED_DOFS.keys() & member.neglect:
            cause = "a member with an anechoic end can neglect no stiffness"
            yield Fault(("members", index, "neglect"), cause)


def _end_faults(
    case: CaseTables, index: int, moves: Booleans, endless: set[str]
) -> Iterator[Fault]:
    member = case.members[index]
    own = case.theories.get(member.theory)
    has = own.fields if own else local_dofs(member)
    fields: list[str] = [
        dof for dof, moving in zip(DOFS, moves, strict=True) if moving and dof in has
    ]
    fields += further_fields(case, member)
    for number, (end, node) in enumerate(zip(("start", "end"), member.nodes, strict=True)):
        path = ("members", index, "releases", end)
        springs = given_rates(getattr(member.releases, end, None))
        if node in endless and (springs or (member.offsets and any(member.offsets[number]))):
            yield Fault(("supports", node), "an anechoic end can have no release and no offset")
        if springs and springs.keys().isdisjoint(fields):
            cause = f"the member has no local {listed([*springs], 'or')}, only {listed(fields)}"
            yield Fault(path, cause)
        for dof in ("ry", "rz") if end in member.hinges else ():
            if springs.get(dof):
                yield Fault((*path, dof), f'contradicts hinges, which frees it at the "{end}"')
