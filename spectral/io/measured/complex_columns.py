"""What the tables of frequency responses and of modes share: frequencies and complex values."""

from spectral.arrays import Floats
from spectral.errors import InputError
from spectral.io.records.columns import Column
from spectral.io.records.headings import scale_to

#: A pattern for the word that names a part of a complex value. Its group is named after the part.
PART_WORD = (
    r"(?:(?P<real>re|real(?:teil)?)|(?P<imag>im|imag|imaginary|imaginärteil)"
    r"|(?P<magnitude>mag|magnitude|amp|ampl|amplitude|abs|modulus|gain|betrag)"
    r"|(?P<phase>phase|angle|arg|phi))(?:[ _]part)?"
)


def in_hertz(column: Column, default_unit: str) -> Floats:
    """A column of frequencies, which are in `default_unit` unless it states its own."""
    scale = scale_to(column.unit or default_unit, "Hz")
    if scale is None:
        raise InputError(f"{column.header_place}: {column.title} needs a unit, such as Hz or rad/s")
    return scale * column.finite_numbers()
