"""Values with units, converted to SI."""


def to_si(text: str, unit: str) -> float:
    """The value of `text`, such as "2 in", in the SI `unit`."""
    import pint

    return float(pint.get_application_registry().Quantity(text).to(unit).magnitude)
