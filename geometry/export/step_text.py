"""A STEP file's text made repeatable: the same shapes give the same bytes.

Open CASCADE lists the colours in the order of their shapes' addresses in memory, and it numbers the instances of an
assembly with a counter that runs on from one file to the next.
"""

import re
from itertools import count

_REFERENCE = re.compile(r"#(\d+)")
_ENTITY = re.compile(r"#(\d+) = ([^;]*);\n")
_LINE_BREAK = re.compile(r"\s*\n\s*")
_STYLE_ROOT = "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION"
_STYLE_TYPES = re.compile(
    rf"{_STYLE_ROOT}|STYLED_ITEM|PRESENTATION_STYLE_|SURFACE_S(TYLE|IDE)_|FILL_AREA_STYLE|COLOUR_RGB|DRAUGHTING_PRE_DEF"
)


def repeatable(text: str) -> str:
    return _with_sorted_colours(_with_instances_from_one(text))


def _with_instances_from_one(text: str) -> str:
    numbers = count(1)
    return re.sub(
        r"= NEXT_ASSEMBLY_USAGE_OCCURRENCE\('\d+'([^;]*);",
        lambda found: f"= NEXT_ASSEMBLY_USAGE_OCCURRENCE('{next(numbers)}'{_on_one_line(found[1])};",
        text,
    )


def _on_one_line(entity: str) -> str:
    """Take out the line breaks. Within a name, the spaces beside a break belong to the name and must stay."""
    pieces = entity.split("'")
    pieces[::2] = [_LINE_BREAK.sub("", piece) for piece in pieces[::2]]
    return "'".join(pieces).replace("\n", "")


def _with_sorted_colours(text: str) -> str:
    """Sort the styles, which stand together in the file, by the solids that they colour, and number them anew."""
    if _STYLE_ROOT not in text:
        return text
    start = end = text.rindex("#", 0, text.index(_STYLE_ROOT))
    styles: dict[int, str] = {}
    while (entity := _ENTITY.match(text, end)) and _STYLE_TYPES.match(entity[2]):
        styles[int(entity[1])], end = _LINE_BREAK.sub("", entity[2]), entity.end()

    def reached(number: int) -> list[int]:
        """An entity, and all that it refers to among the styles or directly beyond them."""
        references = _REFERENCE.findall(styles.get(number, ""))
        return [number, *(other for reference in references for other in reached(int(reference)))]

    trees = [reached(number) for number, body in styles.items() if body.startswith(_STYLE_ROOT)]
    trees.sort(key=lambda tree: [number for number in tree if number not in styles])
    order = dict.fromkeys(number for tree in trees for number in tree if number in styles)
    renumbered = dict(zip(order, styles, strict=True))

    def renumber(found: re.Match[str]) -> str:
        return f"#{renumbered.get(int(found[1]), found[1])}"

    lines = (f"#{new} = {_REFERENCE.sub(renumber, styles[old])};\n" for old, new in renumbered.items())
    return text[:start] + "".join(lines) + text[end:]
