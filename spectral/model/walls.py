"""The motions of a cross-section's nodes, their supports, and the faces of its walls."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from spectral.model.faults import listed, suggest
from spectral.model.values import AnyCase, AsList, AsOne, ListOrOne, keyword

#: The motions of a node of a cross-section, which is a line along x.
WALL_DOFS = ("ux", "uy", "uz", "rx")
HELD_BY_NAME = {
    "clamped": WALL_DOFS,
    "fixed": WALL_DOFS,
    "pinned": ("ux", "uy", "uz"),
    "simply-supported": ("uy", "uz"),
    "free": (),
}
_NOT_FOR_WALLS = {
    "guided": 'list what the plane of symmetry holds, such as ["uy", "rx"] if it is normal to y',
    "anechoic": "a wall cannot go on for ever across the section. Make it wide and damped",
}


def _support(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    if (name := keyword(value)) in _NOT_FOR_WALLS:
        raise ValueError(f'"{name}" is for the edges of panels: {_NOT_FOR_WALLS[name]}')
    if name in WALL_DOFS:
        return [name]
    if name not in HELD_BY_NAME:
        hint = suggest(name, HELD_BY_NAME)
        raise ValueError(f'unknown support "{name}"{hint}, or list some of {listed(WALL_DOFS)}')
    return name


WallSupport = Annotated[
    Annotated[Literal["clamped", "fixed", "pinned", "simply-supported", "free"], AsOne]
    | Annotated[tuple[Annotated[Literal["ux", "uy", "uz", "rx"], AnyCase], ...], AsList],
    ListOrOne,
    BeforeValidator(_support),
]
#: A wall's face towards which its normal points, its middle plane, or the other face.
Face = Annotated[Literal["top", "middle", "bottom"], AnyCase]
