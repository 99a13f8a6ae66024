"""From lines of bulk data to cards: small, large and free fields, continuations and replication."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from spectral.io.decks.nastran.card import ROW, Card
from spectral.io.decks.nastran.lines import Line
from spectral.io.decks.numbers import fortran_real, whole_number
from spectral.model import limits

_FREE = re.compile(r"\s*[^\s,]*\s*,")
_NAME = re.compile(r"[A-Z][A-Z0-9]{0,7}")
_REPEAT = re.compile(r"=\(?(\d{1,9})\)?")


@dataclass(slots=True)
class _Row:
    """One line's first field, its data, and the marker that it ends with."""

    head: str
    data: list[str]
    tail: str
    line: Line


@dataclass(slots=True)
class _Chain:
    """Lines that follow each other: a card, or continuations that stand apart from theirs."""

    card: Card
    tail: str
    before: "_Chain | None" = None


def cards_in(lines: Iterable[Line]) -> list[Card]:
    """The cards. A continuation with a marker may stand anywhere."""
    chains: list[_Chain] = []
    apart: dict[str, _Chain] = {}
    last = None
    for row in _replicated(map(_split, lines)):
        if row.head[:1] not in ("", "+", "*"):
            if not _NAME.fullmatch(name := row.head.rstrip("* ")):
                raise row.line.fault(f'"{row.head[:20]}" is not the name of a card')
            chains.append(last := _Chain(Card(name, row.data, row.line), row.tail))
            continue
        marker = row.head[1:].strip()
        if last and (not marker or marker == last.tail):
            _extend(last, row.data, row.tail)
        elif not marker:
            raise row.line.fault("this continuation follows no card")
        elif marker in apart and last and not last.tail:
            _extend(last, row.data, row.tail)  # markers that a writer uses over and over
        elif marker in apart:
            raise row.line.fault(f"the continuation {row.head} is given twice")
        else:
            apart[marker] = last = _Chain(Card(row.head, row.data, row.line), row.tail, last)
    _join(chains, apart)
    return [chain.card for chain in chains]


def _extend(chain: _Chain, data: list[str], tail: str) -> None:
    fields = chain.card.fields
    if len(data) >= ROW:  # half a line of large fields may come before small ones
        fields += [""] * (-len(fields) % ROW)
    fields += data
    chain.tail = tail


def _join(chains: list[_Chain], apart: dict[str, _Chain]) -> None:
    """Give each continuation to the card that has its marker, or else to the unmarked one above."""
    for chain in chains if apart else ():
        while chain.tail in apart:
            more = apart.pop(chain.tail)
            _extend(chain, more.card.fields, more.tail)
    whole = {id(chain): chain for chain in chains} if apart else {}
    for more in apart.values():
        parent = whole.get(id(more.before))
        if parent is None or parent.tail:
            raise more.card.line.fault(
                f"no card ends with the continuation's marker, {more.card.name}"
            )
        _extend(parent, more.card.fields, more.tail)
        whole[id(more)] = parent


def _split(line: Line) -> _Row:
    text = line.text
    if "," in text and _FREE.match(text):
        return _free([word.strip() for word in text.split(",")], line)
    if "\t" in text:
        text = text.expandtabs(8)
    head = text[:8].strip()
    if " " in head and head[0] not in "+*" and not head.endswith("*"):
        return _free(text.split(), line)
    width = 16 if _is_large(head) else 8
    data = [text[start : start + width].strip() for start in range(8, 72, width)]
    return _Row(head, data, _marker(text[72:80]), line)


def _is_large(head: str) -> bool:
    return head[:1] == "*" or (head[-1:] == "*" and head[:1] != "+")


def _marker(field: str) -> str:
    """A continuation's marker, whose first column does not count."""
    return field[1:].strip() if field[:1] in "+* " and field[1:2] != "+" else field.strip()[1:]


def _free(words: list[str], line: Line) -> _Row:
    """Free fields. A line with more than a card's width of them continues itself."""
    head, data = words[0], words[1:]
    width, tail = ROW // 2 if _is_large(head) else ROW, ""
    while data and not data[-1] and len(data) > width:
        data.pop()
    last = data[-1] if data else ""
    is_marked = last[:1] == "+" and fortran_real(last) is None
    if len(data) == width + 1:
        is_marked = last[:1] in "+*=" or (fortran_real(last) is None and last != "THRU")
    if is_marked:
        tail = data.pop()[1:].strip()
    return _Row(head, data + [""] * (-len(data) % width if data else width), tail, line)


def _replicated(rows: Iterable[_Row]) -> Iterator[_Row]:
    """The rows, with `=`, `==`, `*x` and `=n` worked out from the row above."""
    above = pattern = None
    made, in_equation = 0, False
    for row in rows:
        text = row.line.text
        # An equation's signs are no replication.
        in_equation = row.head == "DEQATN" or (in_equation and row.head[:1] in ("", "+"))
        if ("=" in text or "*" in text) and not in_equation:
            if (count := _REPEAT.fullmatch(row.head)) and above:
                pattern = row if any(row.data) or pattern is None else pattern
                if (made := made + int(count[1])) > limits.DECK_RANGE:
                    raise row.line.fault(f"replication makes more than {limits.DECK_RANGE:,} cards")
                for _ in range(int(count[1])):
                    yield (above := _following(above, pattern))
                continue
            if row.head == "=" or any(word[:1] in ("=", "*") for word in row.data):
                if above is None:
                    raise row.line.fault("replication needs a card above it")
                pattern, above = row, _following(above, row)
                yield above
                continue
        pattern = None
        yield (above := row)


def _following(above: _Row, pattern: _Row) -> _Row:
    data: list[str] = []
    for index, word in enumerate(pattern.data):
        earlier = above.data[index] if index < len(above.data) else ""
        if word == "==":
            data += above.data[index:]
            break
        if word[:1] == "*":
            word = _increased(earlier, word[1:].strip("()"), pattern.line)
        data.append(earlier if word == "=" else word)
    head = above.head if pattern.head[:1] == "=" else pattern.head
    if head[:1] in ("", "+", "*"):
        raise pattern.line.fault("the replication of continuations is not read: write them out")
    if len(above.data) < ROW:
        data = data[: len(above.data)]
    return _Row(head, data, "", pattern.line)


def _increased(value: str, step: str, line: Line) -> str:
    for read in (whole_number, fortran_real):
        first, second = read(value or "0"), read(step)
        if first is not None and second is not None:
            return f"{first + second:.15g}" if read is whole_number else f"{first + second:.15E}"
    raise line.fault(f'replication cannot add "{step[:20]}" to "{value[:20]}"')
