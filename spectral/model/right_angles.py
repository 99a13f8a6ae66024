"""Angles that must be multiples of 90°."""

from math import degrees, pi


def quarter_turns(angle: float) -> int | None:
    """An `angle` (rad) in quarter turns from 0 to 3, or None if it is no whole number of them."""
    quarters = 2 * angle / pi
    # Loose enough for π/2 typed to a few digits.
    return round(quarters) % 4 if abs(quarters - round(quarters)) <= 1e-4 else None


def right_angle_fault(angle: float, rule: str) -> str | None:
    """The fault of an `angle` (rad) that is no multiple of 90°. `rule` says what it must be."""
    if quarter_turns(angle) is not None:
        return None
    if angle % 90 == 0:
        return f'a bare angle is in radians: write "{angle:g} deg"'
    given = f"{angle:.6g} rad" if abs(angle) > pi else f"{degrees(angle):.6g} deg"
    return f"is {given}, and {rule}"
