"""Materials and their damping."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from spectral.model.table import Table
from spectral.model.values import Duration, NotNegative, Number, Positive, Time, measured_in

# How far G may lie from E / 2(1 + ν) when both are given. Handbooks round each by itself.
AGREEMENT = 0.02

Modulus = Annotated[float, measured_in("Pa"), Positive]
#: The constants of an orthotropic material that every plate needs, and those that a thick one adds.
IN_PLANE, TRANSVERSE = ("Ex", "Ey", "nu_xy", "Gxy"), ("Gxz", "Gyz")


class Rayleigh(Table):
    """Damping in proportion to mass (`alpha`, 1/s) and to stiffness (`beta`, s)."""

    alpha: Annotated[float, measured_in("1/s"), NotNegative] = 0.0
    beta: Annotated[Time, NotNegative] = 0.0


class PronyTerm(Table):
    """One Maxwell element of a viscoelastic material: its stiffness as a `weight` times the static
    one, and its relaxation `time` (s)."""

    weight: Annotated[Number, NotNegative]
    time: Duration


class Material(Table):
    """A linear material, with moduli in Pa and `density` in kg/m³.

    An isotropic one has `E`, and `nu` or `G`. An orthotropic one, for a plate, has `Ex`, `Ey`,
    `nu_xy`, `Gxy`, `Gxz` and `Gyz`. A stress along x alone makes the strain ε_y = −`nu_xy`·ε_x.

    A case asks only for what its members or panels need. With `prony` terms, the moduli are the
    static ones, and are multiplied by 1 + Σ weight·sτ/(1 + sτ).

    >>> sp.Material(E="210 GPa", nu=0.3, density=7850, loss_factor="2 %").loss_factor
    0.02
    """

    E: Modulus | None = None
    density: Annotated[float, measured_in("kg/m^3"), NotNegative] | None = None
    nu: Annotated[Number, Field(gt=-1, le=0.5)] | None = None
    G: Modulus | None = None
    loss_factor: Annotated[Number, NotNegative] = 0.0
    rayleigh: Rayleigh | None = None
    prony: tuple[PronyTerm, ...] = ()
    Ex: Modulus | None = None
    Ey: Modulus | None = None
    nu_xy: Number | None = None
    Gxy: Modulus | None = None
    Gxz: Modulus | None = None
    Gyz: Modulus | None = None

    @property
    def is_orthotropic(self) -> bool:
        """Whether it has any of the orthotropic constants."""
        return any(getattr(self, key) is not None for key in (*IN_PLANE, *TRANSVERSE))

    @property
    def shear_modulus(self) -> float | None:
        """G in Pa, given or from `nu`."""
        if self.G is None and self.nu is not None and self.E is not None:
            return self.E / (2 * (1 + self.nu))
        return self.G

    @property
    def poisson_ratio(self) -> float | None:
        """ν, given or from `G`."""
        if self.nu is None and self.G is not None and self.E is not None:
            return self.E / (2 * self.G) - 1
        return self.nu

    def _faults(self) -> Iterator[tuple[str, str]]:
        if self.is_orthotropic:
            yield from self._orthotropic_faults()
        elif self.nu is not None and self.G is not None and self.E is not None:
            implied = self.E / (2 * (1 + self.nu))
            if abs(self.G / implied - 1) > AGREEMENT:
                yield "G", f"disagrees with E and nu, which give {implied:.4g} Pa. Give nu or G"

    def _orthotropic_faults(self) -> Iterator[tuple[str, str]]:
        needs = "an orthotropic material takes Ex, Ey, nu_xy and Gxy"
        if mixed := [key for key in ("E", "nu", "G") if getattr(self, key) is not None]:
            yield mixed[0], f"belongs to an isotropic material, and {needs} in its place"
            return
        yield from ((key, f"is missing: {needs}") for key in IN_PLANE if getattr(self, key) is None)
        if self.Ex and self.Ey and self.nu_xy and self.nu_xy**2 * self.Ey >= self.Ex:
            yield (
                "nu_xy",
                f"must be smaller in size than √(Ex/Ey) = {(self.Ex / self.Ey) ** 0.5:.3g}, or "
                "some strain would store no energy. If this is nu_yx, then nu_xy is nu_yx·Ex/Ey = "
                f"{self.nu_xy * self.Ex / self.Ey:.3g}",
            )
