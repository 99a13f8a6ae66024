"""VTK's XML formats: unstructured grids (.vtu), and ParaView's collections of them (.pvd)."""

import base64
import zlib
from collections.abc import Iterable, Mapping, Sequence
from xml.sax.saxutils import quoteattr

import numpy as np

from spectral.arrays import Floats, Integers, Numbers

# VTK's numbers for a vertex, a line and a triangle, by their counts of points.
_CELL_TYPES = {1: 1, 2: 3, 3: 5}
_TYPES = {"f": "Float", "i": "Int", "u": "UInt"}
_START = '<?xml version="1.0" encoding="utf-8"?>\n<VTKFile version="1.0" byte_order="LittleEndian"'


class Grid:
    """Points at `places` (point, 3), blocks of `cells` (cell, point), and arrays on all cells.

    It is encoded once, since each step of a series repeats it.
    """

    def __init__(
        self, places: Floats, cells: Sequence[Integers], cell_data: Mapping[str, Numbers]
    ) -> None:
        sizes = np.concatenate([np.full(len(block), block.shape[1]) for block in cells])
        topology = {
            "connectivity": np.concatenate([block.ravel() for block in cells]),
            "offsets": np.cumsum(sizes),
            "types": np.vectorize(_CELL_TYPES.get, [np.uint8])(sizes),
        }
        self._piece = (
            f'<Piece NumberOfPoints="{len(places)}" NumberOfCells="{len(sizes)}">\n'
            + _section("Points", {"Points": places})
            + _section("Cells", topology)
            + _section("CellData", cell_data)
        )

    def text(self, point_data: Mapping[str, Numbers], facts: Mapping[str, float]) -> str:
        """The file, with real arrays (point,) or (point, component), and single numbers."""
        # Warp By Vector starts from the active vectors.
        moving = next((name for name in point_data if name.startswith("displacement")), None)
        active = f" Vectors={quoteattr(moving)}" if moving else ""
        return (
            f'{_START} type="UnstructuredGrid" header_type="UInt64" '
            'compressor="vtkZLibDataCompressor">\n<UnstructuredGrid>\n'
            + _section("FieldData", {name: np.array([value]) for name, value in facts.items()})
            + self._piece
            + _section("PointData", point_data, active)
            + "</Piece>\n</UnstructuredGrid>\n</VTKFile>\n"
        )


def collection(steps: Iterable[tuple[float, str]]) -> str:
    """A series, from each step's time and the path of its file from this one."""
    rows = (f'<DataSet timestep="{time!r}" file={quoteattr(path)}/>\n' for time, path in steps)
    return f'{_START} type="Collection">\n<Collection>\n{"".join(rows)}</Collection>\n</VTKFile>\n'


def _section(tag: str, arrays: Mapping[str, Numbers], attributes: str = "") -> str:
    body = "".join(_array(name, values) for name, values in arrays.items())
    return f"<{tag}{attributes}>\n{body}</{tag}>\n" if body else ""


def _array(name: str, values: Numbers) -> str:
    raw = values.astype(values.dtype.newbyteorder("<")).tobytes()
    packed = zlib.compress(raw, 1)
    # One block: the count of blocks, the sizes of a whole one and of the last, and that packed.
    header = np.array([1, len(raw), len(raw), len(packed)], "<u8").tobytes()
    components = f' NumberOfComponents="{values.shape[1]}"' if values.ndim > 1 else ""
    return (
        f'<DataArray type="{_TYPES[values.dtype.kind]}{8 * values.itemsize}" '
        f'Name={quoteattr(name)} NumberOfTuples="{len(values)}"{components} format="binary">'
        f"{base64.b64encode(header).decode()}{base64.b64encode(packed).decode()}</DataArray>\n"
    )
