"""The outcomes of the checks, as text for a terminal or a log, and as Markdown."""

from textwrap import wrap

from spectral.verification.checks import CheckKind, Group, Verdict

WIDTH = 80
COLUMNS = ("check", "reference", "result", "error", "tolerance", "verdict")
ROW = "  {:26}{:>13}{:>14}{:>9}{:>10} {}"
QUOTED = (
    "The values are quoted at second hand: the papers themselves were not consulted. "
    "Each is held to one unit in its last printed digit, unless its source says otherwise."
)
MANY = (
    "A row gives the largest relative error of many values, and shows one of them: "
    "the last of a list, or the peak of a history, a shape or a field."
)
NOTES = {
    CheckKind.CLOSED_FORM: f"Each is held to the accuracy stated or asked for. {MANY}",
    CheckKind.PUBLISHED: QUOTED,
    CheckKind.RECOVERED: f"{QUOTED} Agreement here proves less, as each source explains.",
    CheckKind.COMPUTED: f"Each is held to the accuracy that the product states. {MANY}",
}


def tally(outcomes: list[Verdict]) -> str:
    """The last line: how many checks passed and failed."""
    verdicts = [_verdict(outcome) for outcome in outcomes]
    shown = f"{verdicts.count('shown')} shown but not judged, " * ("shown" in verdicts)
    return f"{shown}{verdicts.count('ok')} passed, {verdicts.count('MISS')} failed"


class Text:
    """Plain ASCII within `WIDTH` columns, with each source above its checks."""

    def heading(self, kind: CheckKind) -> list[str]:
        """The lines that open the groups of one kind."""
        return [kind, "=" * len(kind), *wrap(NOTES[kind], WIDTH), ""]

    def group(self, group: Group, outcomes: list[Verdict]) -> list[str]:
        """The lines of one group."""
        lines = [*wrap(group.title, WIDTH), *_indented(f"source: {group.source}")]
        lines.append(ROW.format(*COLUMNS[:-1], "").rstrip())
        for outcome in outcomes:
            lines.append(ROW.format(*_cells(outcome)))
            if outcome.fault:
                lines += _indented(f"error: {outcome.fault}")
        return [*lines, ""]


class Markdown(Text):
    """The same as headings and tables."""

    def heading(self, kind: CheckKind) -> list[str]:
        return [f"## {kind}", "", NOTES[kind], ""]

    def group(self, group: Group, outcomes: list[Verdict]) -> list[str]:
        rows = [[name.capitalize() for name in COLUMNS], ["---", *["--:"] * 4, "---"]]
        table = [f"| {' | '.join(row)} |" for row in [*rows, *map(_cells, outcomes)]]
        faults = [f"\nError in {each.check.name}: {each.fault}" for each in outcomes if each.fault]
        return [f"### {group.title}", "", f"Source: {group.source}", "", *table, *faults, ""]


def _indented(text: str) -> list[str]:
    return wrap(text, WIDTH, initial_indent="  ", subsequent_indent="    ")


def _cells(outcome: Verdict) -> list[str]:
    (reference, result, error), tolerance = outcome.found, outcome.check.tolerance
    limit = "none" if tolerance is None else f"{tolerance:.1e}"
    values = [outcome.check.quoted or _number(reference), _number(result)]
    return [outcome.check.name, *values, f"{error:.1e}", limit, _verdict(outcome)]


def _number(value: float) -> str:
    """As many digits as the longest published value has, or as fit beside an exponent."""
    return f"{value:.9g}" if 0.01 <= abs(value) < 1e9 else f"{value:.6e}"


def _verdict(outcome: Verdict) -> str:
    if outcome.missed:
        return "MISS"
    return "shown" if outcome.check.tolerance is None else "ok"
