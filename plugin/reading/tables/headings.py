"""What the headings of a table say: the axis of a column, whether it is measured or nominal, and its unit."""

import re
from enum import IntEnum
from typing import NamedTuple

MILLIMETRES_PER_UNIT = {
    **dict.fromkeys(("mm", "мм", "millimetres", "millimeters"), 1.0),
    **dict.fromkeys(("cm", "см"), 10.0),
    **dict.fromkeys(("m", "м", "metres", "meters"), 1000.0),
    **dict.fromkeys(("um", "µm", "μm", "мкм"), 0.001),
    **dict.fromkeys(("in", "inch", "inches", "дюйм", "дюйми", "дюймы"), 25.4),
}
# The Cyrillic х and у look like the Latin letters.
_AXES = {"x": 0, "х": 0, "along": 0, "y": 1, "у": 1, "across": 1, "z": 2, "up": 2, "width": 1, "height": 2}
_MOST_WORDS = 4


class Role(IntEnum):
    """What a column of coordinates holds. Of two columns for one axis, the one that comes first here is used."""

    MEASURED = 0
    PLAIN = 1
    UNKNOWN = 2
    NOMINAL = 3
    OTHER = 4
    """A deviation, a tolerance or a direction, which is no coordinate."""


_ROLES = {
    Role.OTHER: re.compile(
        r"dev(iations?)?|diff(erence)?|delta|[dnδ]|err(or)?|[ul]?tol(erance)?|normals?|norm|vec(tor)?|dir(ection)?"
        r"|upper|lower|min|max|abw\w*|[eé]cart|откл\w*|відх\w*|допуск"
    ),
    Role.MEASURED: re.compile(
        r"meas(ured?|urements?)?|msr|act(l|uals?)?|real|probed|scan(ned)?|ist(wert)?|gemessen|mess(wert)?"
        r"|mes(ur[eé]e?)?|r[eé]el|medido|misurato|факт\w*|изм(ер\w*)?|вим(ір\w*)?"
    ),
    Role.NOMINAL: re.compile(
        r"nom(inal[es]?)?|th[eé]o(r\w*)?|cad|ref(erence)?|targ(et)?|design|ideal|soll(wert)?|nenn\w*"
        r"|ном(инал\w*|інал\w*)?|теор\w*"
    ),
}
_PLAIN = re.compile(r"pos(ition)?|coord(inates?)?|point|pt|axis|value|loc(ation)?|координата")
_NUMBERING = re.compile(r"(?i)(no|nr|num|number|id|name|#|№)\.?")


class Heading(NamedTuple):
    """The heading of a column of coordinates. `axis` is 0, 1 or 2 for x, y or z."""

    axis: int
    role: Role
    column: int


def words_of(cell: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", cell.lower())


def role_of(cell: str) -> Role | None:
    """Return the role that a word of this cell names, if one does."""
    words = words_of(cell)
    return next((role for role, names in _ROLES.items() if any(map(names.fullmatch, words))), None)


def headings_of(cells: list[str]) -> list[Heading]:
    """Return each heading that names one axis, such as "X", "y (mm)", "Position Z", "Meas X" or "Xnom"."""
    found = []
    for column, cell in enumerate(cells):
        words = [part for word in words_of(cell) if word not in MILLIMETRES_PER_UNIT for part in _unglued(word)]
        axes = [_AXES[word] for word in words if word in _AXES]
        if len(axes) == 1 and len(words) <= _MOST_WORDS:
            role = role_of(" ".join(words))
            if role is None:
                role = Role.PLAIN if all(word in _AXES or _PLAIN.fullmatch(word) for word in words) else Role.UNKNOWN
            if role != Role.UNKNOWN or len(words) <= 2:
                found.append(Heading(axes[0], role, column))
    return found


def _unglued(word: str) -> list[str]:
    """Part a word such as "xnom" or "measx" into its axis and its role."""
    for axis, rest in ((word[:1], word[1:]), (word[-1:], word[:-1])):
        if axis in _AXES and any(names.fullmatch(rest) for names in (*_ROLES.values(), _PLAIN)):
            return [axis, rest]
    return [word]


def with_roles_from(headings: list[Heading], cells: list[str]) -> list[Heading]:
    """Take the roles from a second row of the header, such as "Nominal, Measured" above "X, Y, X, Y"."""
    roles = [role for cell in cells for word in words_of(cell) if (role := role_of(word)) is not None]
    axes = [heading.axis for heading in headings]
    if len(roles) == len(headings):
        return [heading._replace(role=role) for heading, role in zip(headings, roles, strict=True)]
    if len(roles) > 1 and axes == axes[: len(set(axes))] * len(roles):
        return [heading._replace(role=roles[index // len(set(axes))]) for index, heading in enumerate(headings)]
    return headings


def regrouped(line: str, words: list[str], width: int) -> list[str]:
    """Return `width` headings for a header whose columns and words are both set apart by spaces.

    If its words cannot be grouped with certainty, they are returned as they are.
    """
    if len(wide_apart := re.split(r"\s{2,}|\t", line.strip())) == width:
        return wide_apart
    cells = _joined(words, [word.strip("()[]").lower() in MILLIMETRES_PER_UNIT for word in words])
    cells = _joined(cells, [bool(_NUMBERING.fullmatch(cell)) for cell in cells])
    is_axis = [bool(headings_of([cell])) for cell in cells]
    places = [index for index, flag in enumerate(is_axis) if flag]
    if len(cells) == width or len(places) < 2:
        return cells if len(cells) == width else words
    # Each word between two axes belongs to the axis after it, as in "Meas X", or to the one before it.
    between = {index for index in range(places[0], places[-1]) if not is_axis[index]}
    readings = []
    for outer, shift in ((places[0] - 1, 1), (places[-1] + 1, 0)):
        has_outer = 0 <= outer < len(cells) and (
            role_of(cells[outer]) is not None or cells[outer] in (cells[index] for index in between)
        )
        qualifiers = between | ({outer} if has_outer else set())
        grouped = _joined(cells, [index - shift in qualifiers for index in range(len(cells))])
        roles = [heading.role for heading in headings_of(grouped)]
        # A role that heads one axis alone, where the others come in twos or threes, shows a wrong grouping.
        if len(grouped) == width and len(roles) == len(places) and min(map(roles.count, roles)) > 1:
            readings.append(grouped)
    return readings[0] if readings and readings[0] == readings[-1] else words


def _joined(words: list[str], follows: list[bool]) -> list[str]:
    """Join each word that `follows` to the word before it."""
    cells: list[str] = []
    for word, flag in zip(words, follows, strict=True):
        cells.append(f"{cells.pop()} {word}" if flag and cells else word)
    return cells
