"""The codes of the universal file format (UFF), for both reading and writing."""

from enum import IntEnum

#: How the fourth ID line of an exported function ends, where the ground or a support moves.
RELATIVE, ABSOLUTE = "relative to the ground", "absolute motion"


class FunctionType(IntEnum):
    """What a dataset 58 holds."""

    GENERAL = 0
    TIME_RESPONSE = 1
    FREQUENCY_RESPONSE = 4
    TRANSMISSIBILITY = 5
    SPECTRAL_DENSITY = 9
    SPECTRUM = 12


class AnalysisType(IntEnum):
    """What a dataset 55 holds."""

    NORMAL_MODE = 2
    COMPLEX_MODE = 3


class NumberType(IntEnum):
    """How the values of a dataset 55 or 58 are stored."""

    REAL = 2
    REAL_DOUBLE = 4
    COMPLEX = 5
    COMPLEX_DOUBLE = 6


class DataType(IntEnum):
    """The physical quantity of an axis of dataset 58, or of the values of dataset 55."""

    UNKNOWN = 0
    GENERAL = 1
    STRESS = 2
    STRAIN = 3
    DISPLACEMENT = 8
    REACTION_FORCE = 9
    VELOCITY = 11
    ACCELERATION = 12
    EXCITATION_FORCE = 13
    PRESSURE = 15
    TIME = 17
    FREQUENCY = 18


#: A quantity's SI unit with its powers of length and force: along an axis, and about it.
SI_UNITS: dict[int, tuple[tuple[str, int, int], tuple[str, int, int]]] = {
    DataType.STRESS: (("Pa", -2, 1), ("Pa", -2, 1)),
    DataType.STRAIN: (("1", 0, 0), ("1", 0, 0)),
    DataType.DISPLACEMENT: (("m", 1, 0), ("rad", 0, 0)),
    DataType.REACTION_FORCE: (("N", 0, 1), ("N m", 1, 1)),
    DataType.VELOCITY: (("m/s", 1, 0), ("rad/s", 0, 0)),
    DataType.ACCELERATION: (("m/s^2", 1, 0), ("rad/s^2", 0, 0)),
    DataType.EXCITATION_FORCE: (("N", 0, 1), ("N m", 1, 1)),
    DataType.PRESSURE: (("Pa", -2, 1), ("Pa", -2, 1)),
}
