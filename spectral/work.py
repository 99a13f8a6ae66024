"""Counted work, which limits the bandwidth of a history that converges slowly or never.

The unit is one operation: a complex multiply-add of a factorisation, or one entry of an element's
matrix. Every other task counts as a fixed number of operations, listed here.

These numbers are a convention. They were once set in rough proportion to measured times, but they
decide results, so they must not follow a kernel that has become faster. Estimates in seconds
only plan threads and batches and give forecasts, in `assembly/system.py`.
"""

#: What a time response may spend: as a rule; once its errors are near the tolerance; and where
#: the signals or the output step plainly ask for a wide band.
USUAL_LIMIT, EXTENDED_LIMIT, HIGHEST_LIMIT = 4e10, 1.25e11, 5e11
#: What a time response may spend in all, if only its true peaks ask for a wider band.
PEAK_LIMIT = 1e10
#: Up to this, a time response samples all frequencies beyond its band, whether they matter or not.
WHOLE_LOOK_AHEAD = 2e9
#: What a field may spend on widening the band that its strongest places have settled.
FIELD_LIMIT = 2e11
#: What the first mesh of a taper allows for, before the bandwidth of a history is known.
FIRST_TAPER_MESH = 1.5e9
#: The most frequencies that are solved for a rational surrogate. Some four serve one resonance.
MOST_SURROGATE_SOLVES = 40_000
#: A frame whose factorisation takes less than this is solved at every point, and never projected.
LEAST_PROJECTED_WORK = 1.5e6

#: In a projection: one step, whatever its size; one real multiply-add of a dense product, and of a
#: sparse one; and one value of an element at one point.
PER_PROJECTION_STEP, PER_DENSE_PRODUCT, PER_SPARSE_PRODUCT, PER_PROJECTED_VALUE = 2e6, 0.2, 1.5, 15
#: The signals' transforms and the inverse transform, at one value of s.
PER_POINT = 1500
#: One sample of a record, and one step of one output's period, each time that the band widens.
PER_RECORD_SAMPLE, PER_OUTPUT_SAMPLE = 1500, 100
#: One unknown of the pivoting solver, at a value of s that needs it.
PER_PIVOTED_UNKNOWN = 40_000
#: One end dof of an element that has a probe inside it, in one load case.
PER_SAMPLED_DOF = 5000
#: One place of a frame's field, in one load case.
PER_FIELD_PLACE = 10_000
#: One local motion of one element of a taper.
PER_TAPER_MOTION = 2500
#: At one wavenumber of a plate: the sample itself, a line of probes inside an element, and one
#: product of the sum over wavenumbers.
PER_WAVENUMBER, PER_INTERIOR_LINE, PER_PRODUCT = 1000, 2000, 5
#: One endless chain of a periodic structure's cells: the chain itself, and each of the (number of
#: the cell's ports)³ products of its matrices.
PER_CHAIN, PER_CHAIN_PRODUCT = 15_000, 25
