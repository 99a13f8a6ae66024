"""What the executive and case control say: the solution, and what each subcase selects."""

import re
from dataclasses import dataclass, field

from spectral.io.decks.nastran.card import Card, words
from spectral.io.decks.nastran.lines import Line
from spectral.io.decks.numbers import whole_number

_COMMAND = re.compile(r"\s*([A-Z][A-Z0-9]*)\s*(?:\(([^)]*)\))?\s*[=,]?\s*(.*)", re.I)
# Any of these may be cut down to its first four letters.
_KNOWN = words("""
    SUBCASE SUBCOM SUBSEQ SYM SYMCOM REPCASE TITLE SPC MPC LOAD METHOD STATSUB ANALYSIS DLOAD
    TEMPERATURE DEFORM CLOAD P2G SDAMPING AUTOSPC PARAM K2GG M2GG B2GG K42GG K2PP M2PP B2PP TFL
    MFLUID NSM BCONTACT BCSET BGSET BOLTLD
""")
_OPENERS = ("SUBCASE", "SUBCOM", "SYM", "SYMCOM", "REPCASE")
#: What a solution does, by its numbers and names.
_SOLUTIONS = {
    "static": "1 24 61 101 SESTATIC SESTATICS STATICS",
    "modes": "3 25 63 103 SEMODES MODES",
    "buckling": "5 65 105 SEBUCKL BUCKLING",
    "second order": "4",
    "preloaded modes": "13",
    "dynamic": "7 8 9 10 11 12 26 27 28 29 30 31 107 108 109 110 111 112 145 146 SEDCEIG SEDFREQ "
    "SEDTRAN SEMCEIG SEMFREQ SEMTRAN SEFLUTTR SEAERO",
}


@dataclass
class Subcase:
    """A subcase's `number`, the command that opens it, and its `commands` with those above it."""

    number: int
    kind: str = "SUBCASE"
    commands: dict[str, tuple[str, Line]] = field(default_factory=dict)

    def text(self, command: str) -> str:
        """What a command is set to, or ""."""
        return self.commands[command][0] if command in self.commands else ""

    @property
    def preload_source(self) -> int | None:
        """The number of the static subcase that its STATSUB names."""
        return self.selected("STATSUB") or self.selected("STATSUB(PREL)")

    def selected(self, command: str) -> int | None:
        """The number of the set that a command selects."""
        if command not in self.commands:
            return None
        text, line = self.commands[command]
        if (number := whole_number(text)) is None:
            raise line.fault(f'{command} must select a number, not "{text[:20]}"')
        return number or None


@dataclass
class Control:
    """All that stands before BEGIN BULK. A deck that names no subcase has one all the same.

    One that `is_cosmic` is written for NASA's own releases, such as NASTRAN-95.
    """

    is_given: bool
    sol: str = ""
    is_cosmic: bool = False
    title: str = ""
    bar_twists: bool = False
    parameters: list[Card] = field(default_factory=list)
    subcases: list[Subcase] = field(default_factory=list)
    others: list[str] = field(default_factory=list)

    @property
    def solution(self) -> str:
        """One of the kinds of `_SOLUTIONS`, or "" for any other."""
        return next((kind for kind, names in _SOLUTIONS.items() if self.sol in names.split()), "")


def read_control(lines: list[Line]) -> Control:
    """The control of a deck. Commands that only steer output are listed as its `others`."""
    ends = [index for index, line in enumerate(lines) if line.text.strip() == "CEND"]
    control = Control(is_given=bool(lines))
    for line in lines[: ends[0] if ends else None]:
        if found := re.match(r"\s*SOL\s+(\w+)", line.text):
            control.sol = found[1]
        control.is_cosmic |= bool(re.match(r"\s*(APP\b|SOL\s+\d+\s*,)", line.text))
        if found := re.search(r"(?:BARMASS|SYSTEM\s*\(398\))\s*=\s*(\d)", line.text):
            control.bar_twists = found[1] != "0"
        if re.match(r"\s*(COMPILE|ALTER|MALTER)\b", line.text):
            control.others.append("DMAP alters")
    above = current = Subcase(1)
    continued = ""
    for line in lines[ends[0] + 1 if ends else 0 :]:
        if continued:
            value, first = current.commands[continued]
            current.commands[continued] = (value + line.text.strip(), first)
            continued *= line.text.endswith(",")
        elif found := _COMMAND.match(line.text):
            name, describers, value = _full_name(found[1].upper()), found[2] or "", found[3].strip()
            if name in _OPENERS:
                if (number := whole_number(value)) is None:
                    raise line.fault(f"{name} needs a number")
                current = Subcase(number, name, dict(above.commands))
                control.subcases.append(current)
            elif name == "TITLE":
                control.title = control.title or value
            elif name == "PARAM":
                control.parameters.append(Card(name, re.split(r"[\s,]+", value), line))
            elif name in _KNOWN:
                key = _qualified(name, describers)
                current.commands[key] = (value, line)
                continued = key * value.endswith(",")
            else:
                control.others.append(name)
    control.subcases = control.subcases or [above]
    return control


def _full_name(word: str) -> str:
    fitting = (name for name in _KNOWN if name == word or (len(word) > 3 and name.startswith(word)))
    return next(fitting, word)


def _qualified(name: str, describers: str) -> str:
    """A command's name, with the describer that changes its meaning."""
    for command, word in (("STATSUB", "PREL"), ("METHOD", "FLUID"), ("TEMPERATURE", "INIT")):
        if name == command and word in describers:
            return f"{name}({word})"
    return name
