"""The closed form of every theory whose two fields are a deflection and its rotation.

That is Timoshenko, Rayleigh and Euler–Bernoulli bending in one plane, on a foundation or under
an axial force; Vlasov torsion by itself; and the Kirchhoff strip. `flexure` has the formulas.
"""

from functools import cached_property

import numpy as np

from spectral.arrays import Complexes, Floats, Integers
from spectral.elements.channel import Channel
from spectral.elements.contract import (
    CLAMPED_COUNT,
    CLAMPED_FACTOR,
    CLAMPED_ITEMS,
    ENDLESS_COUNT,
    Points,
    Slots,
)
from spectral.elements.damping import Law, factors, lane_factors, lane_loss
from spectral.elements.exact import flexure
from spectral.elements.exact.closed_form import Record, records, restraint, restraints
from spectral.elements.exact.elements import ExactElements
from spectral.elements.exact.flexure import ROTATION_POWERS, VALUES, Coefficients, store_element
from spectral.lanes.jit import inlined, kernel
from spectral.lanes.numbers import Lanes
from spectral.lanes.primitives import join, load, real, store, where

# The rows of H. The compliance has the first two, for the strains of those fields.
_DEFLECTION, _ROTATION, _SHEAR_STRAIN, _CURVATURE = range(4)
# The laws and the fields of a strip's rigidities in twist and along x.
_ALONG_A_STRIP = ((Law.ELASTIC_K2, _ROTATION), (Law.ELASTIC_K4, _DEFLECTION))
_ROUNDING = 1e-14


class Beams(ExactElements):
    """Exact elements that bend in one plane. Only strips take a k_x other than 0."""

    relative_cost = 1

    @staticmethod
    def suits(channel: Channel) -> bool:
        """Whether the closed form holds for a frame's channel."""
        if channel.size != 2 or not channel.compliance[..., 1, 1].all():
            return False
        sign = channel.slope.flat[1]
        if abs(sign) != 1 or (channel.slope != [[0, sign], [0, 0]]).any():
            return False
        # Beside the diagonal of H₀₀, only a tension on the deflection's slope is allowed.
        others = [channel.compliance[..., 0, 1]]
        for law, H in channel.terms.items():
            shear = H[..., _SHEAR_STRAIN, :]
            tension = shear[..., _SHEAR_STRAIN] * (law in (Law.PRELOAD, Law.FOUNDATION))
            others += [H[..., _DEFLECTION, _ROTATION:], H[..., _CURVATURE, :]]
            others += [shear[..., _SHEAR_STRAIN] - tension, shear[..., _ROTATION] - sign * tension]
        return not any(entries.any() for entries in others)

    @property
    def _sign(self) -> int:
        """The slope of the deflection, for a unit rotation."""
        return int(self.channel.slope[0, 0, 1])

    def _tables(self) -> tuple[Integers, Integers, int]:
        signs = np.array([1, self._sign] * 2)
        both = np.outer(signs, signs)
        return flexure.MATRIX_TABLE * both, flexure.LOAD_TABLE * both[:, :2], VALUES

    @cached_property
    def _parameters(self) -> Record:
        kinds, inertia = self.kinds, self.kinds.term(Law.INERTIA)
        shear, bend = kinds.compliance.diagonal(axis1=1, axis2=2).T
        plain = {Law.INERTIA, Law.ELASTIC_K2, Law.ELASTIC_K4}
        nu = -kinds.term(Law.ELASTIC_K2)[:, _CURVATURE, _DEFLECTION] * bend
        twist, along = (kinds.term(law)[:, i, i] * bend for law, i in _ALONG_A_STRIP)
        # The two roots of an isotropic strip meet at rest, and rounding must not part them.
        orthotropy = (nu + twist / 2) ** 2 - along
        return records(
            self.kind_length,
            plain=np.full(len(bend), kinds.terms.keys() <= plain),
            shear=shear,
            bend=bend,
            rigidity=1 / bend,
            mass=inertia[:, _DEFLECTION, _DEFLECTION],
            rotary_inertia=inertia[:, _ROTATION, _ROTATION],
            nu=nu,
            twist=twist,
            along=along,
            orthotropy=orthotropy * (abs(orthotropy) > _ROUNDING * along),
            tension=restraints(kinds, _SHEAR_STRAIN, "")["constant"],
            **restraints(kinds, _DEFLECTION, "bed_"),
            **restraints(kinds, _ROTATION, "turn_"),
        )

    def evaluate(self, points: Points, slots: Slots) -> None:
        _evaluate(self._parameters, np.ascontiguousarray(self.kinds.damping), points.packed, slots)

    def _coefficients(self, s: Complexes, k: Complexes) -> tuple[Coefficients, Complexes]:
        """The equations and the tilt (point, kind), at `s` and `k` (point, 1)."""
        own, (modulus, inertia) = self._parameters, factors(self.kinds.damping, s)
        if own["plain"].all():
            return _plain(modulus, inertia, k * k, own), np.ones_like(modulus)
        return _restrained(modulus, inertia, 1j * (s != 0), s, own)

    def _roots(self, s: Complexes, k: Complexes) -> Complexes:
        return np.stack(flexure.outgoing_roots(self._coefficients(s, k)[0]), axis=2)

    def semi_infinite_stiffness(self, s: Complexes, k: Complexes, side: Floats) -> Complexes:
        coefficients, tilt = self._coefficients(s[:, None], k[:, None])
        turn = -side * self._sign * tilt[:, self.clamped_row]
        scale = np.stack([np.ones_like(turn), turn], axis=2)
        matrix = flexure.semi_infinite_stiffness(coefficients)[:, self.clamped_row]
        return np.asarray(matrix * scale[..., None] * scale[..., None, :])


@inlined
def _plain(modulus: Lanes, inertia: Lanes, k2: Lanes, own: Record) -> Coefficients:
    """The coefficients of a beam with no foundation or tension, or of a plate strip, from the
    modulus factor, the inertia factor and k_x².
    """
    soft, nu = 1.0 / modulus, own["nu"]
    shear, bend = soft * own["shear"], soft * own["bend"]
    inertia_term, rotary = inertia * own["mass"], inertia * own["rotary_inertia"]
    diagonal, balance = 0.5 * (shear * inertia_term - rotary * bend), bend * inertia_term
    rigidity = modulus * k2 * own["rigidity"]
    return Coefficients(
        shear,
        rotary + rigidity * own["twist"],
        k2 * nu,
        bend,
        inertia_term + rigidity * k2 * (own["along"] - nu * nu),
        balance + k2 * k2 * own["along"],
        diagonal * diagonal - balance + k2 * k2 * own["orthotropy"],
    )


@inlined
def _restrained(
    modulus: Lanes, inertia: Lanes, loss: Lanes, s: Lanes, own: Record
) -> tuple[Coefficients, Lanes]:
    """The equations with a foundation and a tension P, and the tilt kGA/(kGA + P).

    Under tension, v' = tilt·θ + V/(kGA + P). So the equations are on tilt·θ and M/tilt.
    """
    soft, tension = 1.0 / modulus, own["tension"]
    stiffening = 1.0 + soft * (own["shear"] * tension)
    tilt = 1.0 / stiffening
    shear, bend = soft * tilt * own["shear"], soft * tilt * tilt * own["bend"]
    held = inertia * own["mass"] + restraint(
        modulus,
        loss,
        s,
        own["bed_elastic"],
        own["bed_constant"],
        own["bed_loss"],
        own["bed_viscous"],
    )
    rotary = inertia * own["rotary_inertia"] + restraint(
        modulus,
        loss,
        s,
        own["turn_elastic"],
        own["turn_constant"] - tension,
        own["turn_loss"],
        own["turn_viscous"],
    )
    rotary = (rotary * stiffening + tension) * stiffening
    diagonal, balance = 0.5 * (shear * held - rotary * bend), bend * held
    gap = diagonal * diagonal - balance
    return Coefficients(shear, rotary, 0.0 * soft, bend, held, balance, gap), tilt


@kernel
def _evaluate(parameters: Record, damping: Floats, points: Floats, slots: Slots) -> None:
    values, clamped = slots.values, slots.clamped
    for block in range(len(points)):
        s, k = load(points, 2 * block), load(points, 2 * block + 1)
        for e in range(len(parameters)):
            own = parameters[e]
            modulus, inertia = lane_factors(s, damping, e)
            if own.plain:
                coefficients, tilt = _plain(modulus, inertia, k * k, own), join(1.0, 0.0)
            else:
                coefficients, tilt = _restrained(modulus, inertia, lane_loss(s), s, own)
            at = block * values.shape[1] + slots.first_value + VALUES * e
            row = block * clamped.shape[1] + CLAMPED_ITEMS * (slots.first_clamped + e)
            store_element(coefficients, own.length, values, at, clamped, row)
            if own.shear * own.tension != 0:
                _untilt(tilt, values, at, clamped, row)


@inlined
def _untilt(tilt: Lanes, values: Floats, at: int, clamped: Floats, row: int) -> None:
    """Take an element's values back from tilt·θ to θ."""
    inverse = 1.0 / tilt
    for value in range(VALUES):
        power = ROTATION_POWERS[value]
        for _ in range(abs(power)):
            store(values, at + value, load(values, at + value) * (tilt if power > 0 else inverse))
    if clamped.shape[1]:
        factor, count = row + CLAMPED_FACTOR, row + CLAMPED_COUNT
        store(clamped, factor, load(clamped, factor) * tilt * tilt)
        store(clamped, count, where(real(tilt) < 0.0, ENDLESS_COUNT, load(clamped, count)))
