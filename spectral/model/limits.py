"""The largest sizes that a case may ask for: far above real use, and checked before allocating."""

FREQUENCIES = 10_000_000  # also the length of any other list or range
SAMPLES = 50_000_000
SWEPT_CYCLES = 10_000_000  # a swept sine's duration × its highest frequency
ELEMENTS = 1_000_000  # in one member, and in the whole model
MODES = 100_000
BRANCHES = 1_000  # of a strip's dispersion
WAVENUMBERS = 1_000_000
SWEEP_POINTS = 100_000
RESULT_VALUES = 500_000_000  # probes × frequencies or samples × sweep points
SCATTERED_VALUES = 100_000_000  # incident × outgoing waves × frequencies × sweep points
FIELD_VALUES = 2_000_000_000  # places × frequencies or samples × sweep points
STATIC_POINTS = 10_001  # along one member
MATRIX_ROWS = 10_000
EXPRESSION_LENGTH = 500  # characters, also of a value with its unit
EXPONENT = 100
CASE_FILE_BYTES = 100_000_000
DECK_BYTES = 200_000_000  # of an imported deck, with all the files that it includes
DECK_RANGE = 1_000_000  # numbers in a THRU range, and cards that replication makes
CELLS = 100_000  # from the loaded cell to a probe
CELLS_ACROSS = {2: 2_000, 3: 50}  # likewise along a second direction, by the number of directions
