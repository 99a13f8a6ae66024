"""Values with units, converted to SI. Every fault is a ValueError that says its cause."""

import math
import re
import unicodedata
from functools import lru_cache

from spectral.model import limits
from spectral.model.unit_names import GRAVITY, Unit, meanings, split

NUMBER = re.compile(
    r"(?P<sign>[+-]?)\s*(?:"
    r"(?:(?P<whole>\d+)[ -]+)?(?P<over>\d+)\s*/\s*(?P<under>\d+)(?![\d.,])"
    r"|(?P<digits>\d{1,3}(?:[ _]\d{3})+(?!\d)(?:[.,]\d+)?|\d[\d.,]*|\.\d+)"
    r"(?:(?:[eEdD]|\s*[x×*·]\s*10(?:\^|\*\*))(?P<power>[+-]?\d+))?)"
)
TOKEN = re.compile(
    r"[\s*·⋅×.-]*(?P<divide>/|per\s)?\s*(?:(?P<open>\()|"
    r"(?P<name>\)|1(?=\s*(?:/|$))|[%°\"']|(?i:g's)|[^\W\d]+)"
    r"(?:(?:\s*(?:\^|\*\*)\s*)?(?P<power>[+-]?\d(?![\d.])|(?<=[*^])\([+-]?\d\)))?)"
)
SUPERSCRIPTS = re.compile("[⁺⁻]?[⁰¹²³⁴-⁹]+")
TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "⁄": "/", "∕": "/", "”": '"', "’": "'"})
FEET_AND_INCHES = re.compile(
    r"(?P<sign>[+-]?)(?P<feet>\d+)\s*(?:'|ft\.?|feet|foot)[\s-]*"
    r"(?P<inches>\d[\d./ -]*)(?:\"|''|in\.?|inch(?:es)?)",
    re.IGNORECASE,
)
# Spellings that are not a product of names, and what each stands for.
PHRASES = (
    (r"(?i)\bsq\.? ?(in|ft|[cm]?m)\b", r"\1^2"),
    (r"(?i)\bcu\.? ?(in|ft|[cm]?m)\b", r"\1^3"),
    (r"(?i)\b(ft|in)(lbf|kip)", r"\1 \2"),
    (r"(?i)\bmilli[ -]?g\b", "mg"),
    (r"\bg_?0\b", "gn"),
    (r"(?i)\bg(?=(?:\^|\*\*)?2\s*/\s*(?:hz|\(rad))", "gn"),  # in a spectral density
    (r"\bG(?=/(?i:cm))", "g"),  # a density in capitals
    (r"/ss$", "/s^2"),
)
# Loose spellings, which count only where the strict reading is of the wrong kind.
LOOSE = (
    (r"^([cm]?m)s(\^?-[12])$", r"\1 s\2"),  # ms⁻² is no power of the millisecond
    (r"^([^/]*(?:N|lbf|kips?)[^/]*)/(\w+/s(?:ec)?)$", r"\1/(\2)"),  # a dashpot's N/m/s
)
MOST_NAMES = 8

KINDS = {
    "1": "a pure number",
    "m": "a length",
    "m^2": "an area",
    "m^4": "a second moment of area",
    "kg": "a mass",
    "kg/m": "a mass per length",
    "kg/m^3": "a density",
    "kg*m^2": "a moment of inertia",
    "s": "a time",
    "Hz": "a frequency",
    "m/s": "a velocity",
    "m/s^2": "an acceleration",
    "N": "a force",
    "N*m": "a moment",
    "N/m": "a force per length",
    "N*s": "an impulse",
    "Pa": "a pressure or modulus",
}


def to_si(text: str, unit: str) -> float:
    """The value of `text`, such as "2 in", in the SI `unit`. A number alone is SI already."""
    number, given = split_value(text)
    return scaled(number, factor(given, unit) if given else 1.0)


@lru_cache(maxsize=1024)
def factor(given: str, unit: str) -> float:
    """What a value in the unit `given`, such as "kN·m", is multiplied by to be in the SI `unit`."""
    return convert(readings(given), readings(unit)[0], given.strip(), unit)


def convert(choices: tuple[Unit, ...], needed: Unit, given: str, unit: str) -> float:
    """The factor from whichever of `choices` suits `needed`. `given` and `unit` name the two."""
    for choice in choices:
        if choice.dimension == needed.dimension:
            turns = _turns(choice, needed, given, unit)
            return math.pow(math.tau, turns) * choice.scale / needed.scale
    found, hint = choices[0], ""
    if found.mass and (found * GRAVITY**-1).dimension == needed.dimension:
        hint = ". A weight is not a mass: divide it by gravity, so 9.81 N is 1 kg and 1 lbf is 1 lb"
    elif found.mass and (found * GRAVITY).dimension == needed.dimension:
        hint = ". A mass is not a force: for its weight, write lbf for lb, kgf for kg or tf for t"
    wanted = f"{kind} ({unit})" if (kind := _kind(needed)) else f"a value in {unit}"
    gives = f"gives {kind}" if (kind := _kind(found)) else "is of another kind"
    raise ValueError(f'{wanted} is needed, but "{given}" {gives}{hint}')


def scaled(number: float, scale: float) -> float:
    """The product, rid of the last bit's noise so that "50.8 mm" equals 0.0508."""
    value = number if scale == 1 else float(f"{number * scale:.15g}")
    if not math.isfinite(value):
        raise ValueError("the value is too large")
    return value


def _kind(unit: Unit) -> str | None:
    same = (kind for name, kind in KINDS.items() if readings(name)[0].dimension == unit.dimension)
    return next(same, None)


def _turns(given: Unit, needed: Unit, given_name: str, needed_name: str) -> float:
    """The power of 2π between two units of one dimension."""
    if needed == Unit(time=-1):  # a decay rate, which is in radians whether or not it says so
        needed = Unit(time=-1, angle=1)
        if given.hertz:
            raise ValueError(f'"{given_name}" leaves a factor of 2π in doubt: write 1/s or rad/s')
    if given.angle + given.hertz == needed.angle + needed.hertz:
        return given.hertz - needed.hertz
    if given.angle:
        raise ValueError(f'the angle in "{given_name}" has no place in a value in {needed_name}')
    return 0


def _tidy(text: str) -> str:
    """`text` with superscripts, fractions and typographic signs spelt plainly."""
    if len(text) > limits.EXPRESSION_LENGTH:
        raise ValueError(f"a value has at most {limits.EXPRESSION_LENGTH} characters")
    text = SUPERSCRIPTS.sub(r"^\g<0>", text.replace("″", '"').replace("′", "'"))
    text = re.sub("[¼-¾⅐-⅞]", r" \g<0>", text)
    return unicodedata.normalize("NFKC", text).translate(TYPOGRAPHY).strip()


def split_value(text: str) -> tuple[float, str]:
    """The number that `text` starts with, and the text of the unit that follows."""
    plain = _tidy(text)
    if drawn := FEET_AND_INCHES.fullmatch(plain):
        inches = 12 * float(drawn["feet"]) + split_value(f"{drawn['inches']} in")[0]
        return -inches if drawn["sign"] == "-" else inches, "in"
    found = NUMBER.match(plain)
    if not found:
        raise ValueError(
            f'"{text}" is not a number with a unit, such as "2 mm", or an expression that starts '
            'with "="'
        )
    unit = plain[found.end() :].strip()
    if re.match(r"[\d*^+,-]|/\s*\d", unit) and not re.match(r"1\s*/|\*\s*[^\W\d]", unit):
        raise ValueError(f'"{text}" is not one number and a unit. Arithmetic starts with "="')
    if found["over"]:
        if not float(found["under"]):
            raise ValueError(f'"{text}" divides by zero')
        number = float(found["whole"] or 0) + float(found["over"]) / float(found["under"])
    else:
        number = float(f"{_decimal(found['digits'])}e{found['power'] or 0}")
    return -number if found["sign"] == "-" else number, f"1{unit}" if unit[:1] == "/" else unit


def _decimal(digits: str) -> str:
    """`digits` with a decimal point and no grouping, where a comma can mean only one thing."""
    digits = re.sub("[ _]", "", digits)
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits):
        raise ValueError(
            f'"{digits}" is ambiguous: write {digits.replace(",", "")} or '
            f"{digits.replace(',', '.')}"
        )
    if re.fullmatch(r"\d*[.,]?\d*", digits):
        return digits.replace(",", ".")
    if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?", digits):
        return digits.replace(",", "")
    raise ValueError(f'"{digits}" is not a number: write it with one decimal point and no commas')


@lru_cache(maxsize=1024)
def readings(text: str) -> tuple[Unit, ...]:
    """What a unit such as "N/mm²" can mean, the usual meaning first."""
    plain = _tidy(text)
    for pattern, meant in PHRASES:
        plain = re.sub(pattern, meant, plain)
    spellings = dict.fromkeys([plain, *(re.sub(pattern, meant, plain) for pattern, meant in LOOSE)])
    return tuple(unit for spelling in spellings for unit in _products(spelling, text))


def _products(plain: str, text: str) -> list[Unit]:
    """One unit for each meaning of the names in `plain`, which the user wrote as `text`."""
    powers = _powers(plain)
    if not powers or len(powers) > MOST_NAMES:
        raise ValueError(f'"{text}" is not a unit')
    units = [Unit()]
    try:
        for name, power in powers:
            units = [unit * meaning**power for unit in units for meaning in meanings(name)]
    except OverflowError:
        raise ValueError(f'the powers in "{text}" are too large') from None
    return units


def _powers(text: str) -> list[tuple[str, int]]:
    """The names in a unit, each with its power. Empty if `text` has not the form of a unit."""
    powers: list[tuple[str, int]] = []
    brackets: list[tuple[int, int]] = []  # where each open one starts in `powers`, and its sign
    text, position = text.rstrip("."), 0
    while token := TOKEN.match(text, position):
        position = token.end()
        sign = -1 if token["divide"] else 1
        power = int((token["power"] or "1").strip("()"))
        if token["open"]:
            brackets.append((len(powers), sign))
        elif token["name"] != ")":
            *first, last = split(token["name"])
            powers += [*((name, sign) for name in first), (last, sign * power)]
        elif brackets and sign == 1:
            start, sign = brackets.pop()
            powers[start:] = [(name, inner * sign * power) for name, inner in powers[start:]]
        else:
            return []
    return [] if brackets or position < len(text) else powers


def si_name(unit: Unit) -> str | None:
    """The SI unit of the same kind as `unit`. None if its powers are not small and whole."""
    for name in KINDS:
        if readings(name)[0] == unit:
            return name
    powers = {"kg": unit.mass, "m": unit.length, "rad": unit.angle, "Hz": unit.hertz}
    powers["s"] = unit.time + unit.hertz
    if any(power not in range(-9, 10) for power in powers.values()):
        return None
    text = "".join(
        ("*" if power > 0 else "/") + name + (f"^{abs(power):g}" if abs(power) > 1 else "")
        for name, power in sorted(powers.items(), key=lambda item: item[1] < 0)
        if power
    )
    return text[1:] if text.startswith("*") else f"1{text}"
