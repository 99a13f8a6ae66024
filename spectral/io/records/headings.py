"""What the words round a table say: names, units, and settings such as the sample rate."""

import re
import unicodedata
from dataclasses import dataclass

from spectral.model.units import factor, to_si

# Units that are recognised with no brackets round them. Any unit may stand in brackets.
_NAME = (
    r"(?:(?:k|m|da|u|μ|µ|n|c)?(?:N|Nm|m|s|sec|g|Pa|V|Hz|rad)|lb[fs]?|kips?|kgf|tf|tonf|in|ft|psi"
    r"|ksi|bar|secs|min|gals?|deg|dB|rpm|inch(?:es)?|counts?|klbf|ozf|ton(?:ne)?s?|msecs|minutes"
    r"|hours|%\s?g|g's|milli-?g"
    r"|(?:kilo|milli|micro|nano)?(?:newton|sec(?:ond)?|volt|meter|metre|strain|gram|pound)s?)"
    r"(?:\^?-?[12]|\*\*2|²|⁻[¹²])?"
)
UNIT = rf"\(?{_NAME}(?:\)?(?:\s?/\s?|[*·.-]|\s(?=m\b|s-?\d|s\^|s⁻))\(?{_NAME}\)?)*"
BARE_UNIT = re.compile(UNIT, re.IGNORECASE)
SUFFIX = re.compile(rf"(.+?)(?:\s+in\s+|_in_|\s*[/,:]\s*|[\s_.-]+)({UNIT})", re.IGNORECASE)
CAMEL_SUFFIX = re.compile(r"(.*[a-z]{3}|CH\d|F[xyz]?(?=kN))(Us|Sec|kN|KN|Kn|N|G|V|Lbf|Hz)")
# Units that cannot be anything else, wherever in a heading they stand.
INNER_UNIT = re.compile(
    r"(?<![a-z])(kN(?:[ .·*]?m|/m)?|daN|kgf|lbf|kips?|ms|[kM]Pa|(?:[cm]?m|in|ft)/s(?:\^?2|²)?)"
    r"(?![a-z/])",
    re.IGNORECASE,
)
BRACKETS = re.compile(r"\[([^\[\]]*)\]|\{([^{}]*)\}|<([^<>]*)>|\(((?:[^()]|\([^()]*\))*)\)")
LONGEST = 200
NORTH_SOUTH = ("NS", "N-S")
SYMBOLS = (*NORTH_SOUTH, "M", "S", "Ft", "Min", "min")  # headings that only look like units

TIME = re.compile(
    r"^(t\d?|x[-_ ]axis|x_value.*)$|(?<![a-z])(time(stamp)?(?![ _-]?(hist|series|resp|domain))"
    r"|datetime|elapsed|zeit|uhrzeit|temps"
    r"|tiempo|tempo|tijd|tid|czas|aika|millis|micros)(?![a-z])|время|时间|時間|時刻",
    re.IGNORECASE,
)
INDEX = re.compile(
    r"#|i|n|no\.?|nr\.?|id|idx|index|row|seq(uence)?|record|scan|step|unnamed: 0"
    r"|(sample|point)s?[ _]?(no\.?|number|index|#)?",
    re.IGNORECASE,
)
FREQUENCY = re.compile(r"^(freq|fréq|frec|omega|ω|частота|频率|周波数)", re.IGNORECASE)
MOTIONS = {
    "m": re.compile(r"(?<![a-z])(disp(l|lacement)?|receptance|compliance)(?![a-z])", re.I),
    "m/s": re.compile(r"(?<![a-z])(vel(ocity)?|mobility)(?![a-z])", re.I),
    "m/s^2": re.compile(r"(?<![a-z])(acc(el|eleration|elerance)?|inertance)(?![a-z])", re.I),
}

_VALUE = r"(?P<value>\d*[.,]?\d+(?:e[-+]?\d+)?)(?![.,]?\d|\s?/\s?\d|\s\d{3})"
_BETWEEN = r"\s*(?:[(\[](?P<before>[^)\]]*)[)\]])?[\s:=,;\"]*"
_AFTER = r"[ \t,;\"]*(?P<after>[^\W\d][\w/]*)?"
STEP = re.compile(
    r"\b(?:dt|delta[ _]?[tx]|time[ _]?(?:step|increment|interval)|sampl\w*[ _](?:interval|period)"
    rf"|[tx]?inc(?:rement)?){_BETWEEN}{_VALUE}{_AFTER}",
    re.IGNORECASE,
)
RATE = re.compile(
    rf"\b(?:fs|sampl\w*[ _]?(?:rate|freq\w*)|abtastrate){_BETWEEN}{_VALUE}{_AFTER}", re.IGNORECASE
)
COUNT = re.compile(
    r"(?:\bnpts|\brecord length|\b(?:number|no\.?) of (?:data )?(?:samples|points)"
    r"|^\W*(?:(?:data |total )?(?:samples|points)|sample count))"
    r"[\s:=,;\"]+(?P<value>\d+(?:\.\d+e\+?\d+)?)(?![.,]?\d|\s?[km]|\s\d)",
    re.IGNORECASE,
)
UNIT_SETTING = re.compile(r"^\W*((\w+ )?units?\s*[:=]|\w+ units? )\s*\S+$", re.IGNORECASE)
# "Force x1000" may mean that the values were multiplied, or that they are yet to be.
MULTIPLIER = re.compile(r"(?<![a-z])[x×*]\s?(?:10+(?:\^-?\d+)?|1e[-+]?\d+)(?![\w.])", re.I)
SCALE_FACTOR = re.compile(r"\bscal(?:e|ing)[ _]factor[\s:=,;\"]+(?!1(?:[.,]0*)?(?![\w.]))\S+", re.I)
STATED_UNIT = re.compile(
    r"\b(?:units?|einheit)(?:\s+(?:of|in|are|is)\b)?[\s:=,;\"(\[]+"
    rf"(?P<unit>{UNIT})(?![\w/^])(?:[\s,;]+(?P<second>{UNIT})(?![\w/^]))?"
    r"|\b(?:acc\w*|forces?|loads?|values|data|time)(?:\s+(?:is|are|values))?"
    rf"(?:\s+in\s+|\s*[(\[])(?P<other>{UNIT})(?=\s*(?:$|[,;.]|and\b)|[)\]](?![\s:=,;]*[-\d]))",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Settings:
    """What a preamble states. `count` is a number of samples with the line that gives it."""

    step: float | None = None
    count: tuple[int, int] | None = None
    time_unit: str | None = None
    unit: str | None = None
    unit_line: int = 0


def scale_to(given: str | None, unit: str) -> float | None:
    """The factor from `given` to the SI `unit`, or None if it is no unit of that kind."""
    try:
        return factor(given, unit) if given else None
    except ValueError:
        return None


def is_unit(text: str) -> bool:
    """Whether `text` is a usual unit, with or without brackets."""
    return len(text) < LONGEST and bool(BARE_UNIT.fullmatch(unbracket(text)))


def unbracket(text: str) -> str:
    """`text` without the brackets that enclose all of it."""
    found = BRACKETS.fullmatch(text.strip())
    return (found[found.lastindex or 0] if found else text).strip()


def plain(text: str) -> str:
    """`text` as it is compared: without letter case, spaces or the kind of bracket."""
    return re.sub(r"[\s()\[\]]+", "", unicodedata.normalize("NFKC", text).casefold())


def split_heading(heading: str) -> tuple[str, str | None]:
    """The name and the unit in "Force (kN)", "Force [kN]", "force_kN", "F/kN" and their like."""
    heading = _respelt(heading[:LONGEST])
    if is_unit(heading) and heading not in SYMBOLS:
        return heading, unbracket(heading)
    brackets = list(BRACKETS.finditer(heading))
    known = [found for found in brackets if is_unit(found[0])]
    suffix = SUFFIX.fullmatch(heading) or CAMEL_SUFFIX.fullmatch(heading)
    whole = suffix and suffix[2] not in NORTH_SOUTH and all(map(_is_balanced, suffix.groups()))
    # In "H (m/s)/N" the brackets are only a part of the unit.
    if suffix and whole and (not known or ")/" in suffix[2]):
        return suffix[1], unbracket(suffix[2])
    if not brackets and (inner := INNER_UNIT.search(heading)):
        return heading, inner[1]
    if not brackets:
        return heading, {"millis": "ms", "micros": "us"}.get(heading.lower())
    found = (known or brackets)[-1]
    name = heading[: found.start()] + heading[found.end() :]
    return " ".join(name.split()), unbracket(found[0]) or None


def _respelt(heading: str) -> str:
    """Undo what naming styles do to units: "acc_m_s2", "acc_mps2", "Force K N", "Time Ms"."""
    heading = re.sub(r"(?i)(?<=[\s_])([cm]?m|in|ft)(?:_per_|_|p)s_?(2?)$", r"\1/s\2", heading)
    heading = re.sub(r"(?i)(?<=[\s_])([cm]?m)s[s2]$", r"\1/s2", heading)
    heading = re.sub(r"(?i)^(t|time)[\s_/]+(h|hrs?)$", r"\1 (hours)", heading)
    heading = re.sub(r"(?<=[a-z]{3})Ms$", "_ms", heading)
    heading = re.sub(r"(?i)(?<![a-z])k[ _]N(?![a-z])", "kN", heading)
    return re.sub(r"(?<![A-Za-z])M([sm])(?![a-zA-Z])", r"m\1", heading)


def _is_balanced(text: str) -> bool:
    return text.count("(") == text.count(")")


def is_setting(text: str) -> bool:
    """Whether `text` states a setting, and so is no heading."""
    return any(pattern.search(text[:LONGEST]) for pattern in (STEP, RATE, COUNT, UNIT_SETTING))


def motion_named(text: str) -> str | None:
    """The SI unit of the one kind of motion that `text` names."""
    named = [unit for unit, words in MOTIONS.items() if words.search(text)]
    return named[0] if len(named) == 1 else None


def read_settings(lines: list[tuple[int, str]]) -> Settings:
    """The settings in numbered lines of free text."""
    steps: set[float | None] = set()
    count, unit_line = None, 0
    units: dict[str, None] = {}
    for number, whole in lines:
        line = whole[: 2 * LONGEST]
        steps.update(_setting(found, "s") for found in STEP.finditer(line))
        steps.update(_setting(found, "Hz") for found in RATE.finditer(line))
        if found := COUNT.search(line):
            count = (round(min(float(found["value"]), 1e18)), number)
        for found in STATED_UNIT.finditer(line):
            units.update(dict.fromkeys(_balanced(unit) for unit in found.groups() if unit))
            unit_line = number
    times = [unit for unit in units if scale_to(unit, "s")]
    others = [unit for unit in units if unit not in times]
    known = sorted(step for step in steps if step)
    step = known[0] if known and known[-1] < 1.001 * known[0] else None
    # Several units stay together, so that using them fails with a message that shows them all.
    return Settings(step, count, " or ".join(times) or None, " or ".join(others) or None, unit_line)


def _balanced(unit: str) -> str:
    return unit if _is_balanced(unit) else unit.removesuffix(")")


def _setting(found: re.Match[str], unit: str) -> float | None:
    """The step in s that a stated interval or rate gives, unless it is in any doubt."""
    given = re.sub(
        r"(?i)(samples|sa|s)/s(ec)?$|sps$", "Hz", found["before"] or found["after"] or ""
    )
    if re.fullmatch(r"[1-9]\d{0,2}\.000", found["value"]) and not given.lower().startswith("k"):
        return None
    try:
        value = to_si(f"{found['value']} {given}", unit)
    except ValueError:
        return None
    return 1 / value if value and unit == "Hz" else value
