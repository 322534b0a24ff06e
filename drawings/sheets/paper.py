"""Choosing the paper and the scale, and placing views, tables and notes on it so that none meets another."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations, product

from ezdxf.math import Vec2

from cq_reflector.drawings.annotation.tables import numbered_notes
from cq_reflector.drawings.marks.marks import Box, Group, Page, bounds
from cq_reflector.drawings.marks.style import SCALES, Style, scale_name
from cq_reflector.drawings.sheets.revision_table import revision_table
from cq_reflector.drawings.standards.forms import form_for, papers
from cq_reflector.drawings.standards.title_block import Entries, Form
from cq_reflector.drawings.views.view import View

MARGIN = 6.0
"""Inside the frame; it clears the centring marks."""
GAPS = (24.0, 16.0, 10.0, 5.0)
"""Between views and tables: the widest that the paper allows."""
VIEW_GAP = 8.0
NOTES_WIDTH = 180.0
"""The notes are as wide as the title block, but no narrower than this."""


@dataclass(frozen=True)
class Content:
    """Each of `views` is a set of groups that keep their places to one another. Tables may run on to further sheets.

    `corner` is a sign for the top right corner.
    """

    views: Sequence[Sequence[Group]]
    tables: Sequence[Group] = ()
    notes: Sequence[str] = field(default_factory=tuple)
    corner: Group | None = None


def first_angle(main: View, from_left: View | None = None, from_above: View | None = None) -> list[Group]:
    """The view from the left stands to the right of the main one, and the view from above stands below it."""
    groups = [Group(main.marks)]
    box = groups[0].box
    if from_left:
        groups.append(Group(from_left.marks, Vec2(box.right + VIEW_GAP - bounds(from_left.marks).left, 0)))
    if from_above:
        own = bounds(from_above.marks)
        bottom = min(
            group.box.bottom for group in groups if group.box.left < own.right + VIEW_GAP or group is groups[0]
        )
        groups.append(Group(from_above.marks, Vec2(0, bottom - VIEW_GAP - own.top)))
    return groups


def lay_out(
    name: str, entries: Entries, compose: Callable[[float], Content], scale: float | None, style: Style
) -> list[Page]:
    """Use the smallest paper that holds everything at `scale`. If none holds the views, try the next smaller scale.

    A diagram or a text has no scale. It is composed at 1, and its title block states none.
    """
    choices = papers(style)
    for trial in SCALES[SCALES.index(scale) :] if scale else [1.0]:
        content, entries = compose(trial), replace(entries, scale=scale_name(trial) if scale else "")
        panels = [*content.views, *([table] for table in content.tables)]
        for paper in choices:
            form = form_for(paper, entries, style)
            fixed = _fixed_groups(content, form, entries, style)
            if fixed is None:
                continue
            placed = _spread(panels, form, fixed, is_centred=bool(content.views))
            if len(placed) == len(panels) or (paper == choices[-1] and len(placed) >= len(content.views)):
                sheets = [[*fixed, *placed], *_further_sheets(panels[len(placed) :], paper, entries, style)]
                forms = [form] if len(sheets) == 1 else _forms(paper, replace(entries, sheets=len(sheets)), style)
                sign = style.words.decimal_sign
                return [
                    Page(sheet_name(name, number), entries.title, paper, each.size, trial, sign, [*each.marks, *groups])
                    for number, (each, groups) in enumerate(zip(forms, sheets, strict=True), 1)
                ]
    raise AssertionError(f"The views of {name} fit no paper at any scale")


def sheet_name(name: str, number: int) -> str:
    return name if number == 1 else f"{name}-sheet-{number}"


def _forms(paper: str, entries: Entries, style: Style) -> list[Form]:
    return [form_for(paper, replace(entries, sheet=number), style) for number in range(1, entries.sheets + 1)]


def _fixed_groups(content: Content, form: Form, entries: Entries, style: Style) -> list[Group] | None:
    """Put the notes right above the title block, and the corner sign and the revisions at the top right.

    Return None if they don't fit.
    """
    groups, block, frame = [], form.title_block, form.frame
    if notes := [*content.notes, *_lacking_fields(entries, style)]:
        left = max(frame.left, min(block.left, block.right - NOTES_WIDTH))
        # GOST 2.316 gives the notes no heading.
        group = numbered_notes(notes, block.right - left - 2 * MARGIN, "" if style.is_eskd else style.words("Notes"))
        at = Vec2(left + MARGIN, block.top + 4 - group.box.bottom)
        for box in sorted(form.taken, key=lambda box: box.bottom):
            if group.box.moved(at).overlaps(box):
                at = Vec2(at.x, box.top + 4 - group.box.bottom)
        groups.append(Group(group.marks, at))
    top = frame.top
    for sign in filter(None, [content.corner, *revision_table(style)]):
        at = Vec2(frame.right - MARGIN - sign.box.right, top - MARGIN - sign.box.top)
        for box in sorted(form.taken, key=lambda box: -box.top):
            if sign.box.moved(at).overlaps(box):
                at = Vec2(at.x, box.bottom - MARGIN - sign.box.top)
        groups.append(replace(sign, at=at))
        top = groups[-1].box.bottom
    is_apart = not any(one.overlaps(other) for one, other in combinations((block, *(each.box for each in groups)), 2))
    return groups if is_apart and all(group.box.top < frame.top for group in groups) else None


def _lacking_fields(entries: Entries, style: Style) -> list[str]:
    """What the workshop needs, and the company's title block has no attribute for, goes into the notes."""
    template, words = style.stationery.template, style.words
    needed = (
        ("TITLE", words("Title"), entries.title),
        ("NUMBER", words("Identification number"), entries.number),
        ("MATERIAL", words("Material"), entries.material),
        ("SCALE", words("Scale"), entries.scale),
    )
    if template is None:
        return []
    lacking = [f"{caption}: {value}." for tag, caption, value in needed if value and not template.has(tag)]
    return [*lacking, words("Sizes are in mm. The views are in first angle.")]


def _further_sheets(panels: Sequence[Sequence[Group]], paper: str, entries: Entries, style: Style) -> list[list[Group]]:
    sheets = []
    while panels:
        sheets.append(_spread(panels, form_for(paper, replace(entries, sheet=2), style), []))
        assert sheets[-1], "A table is never larger than an empty sheet"
        panels = panels[len(sheets[-1]) :]
    return sheets


def _spread(
    panels: Sequence[Sequence[Group]], form: Form, notes: Sequence[Group], is_centred: bool = True
) -> list[Group]:
    """All the panels, as far apart as the paper allows; or else as many of the first as fit."""
    fixed = [box.grown(GAPS[-1]) for box in (form.title_block, *form.taken, *(group.box for group in notes))]
    room = form.frame.grown(-MARGIN)
    is_possible = (
        sum(group.box.width * group.box.height for panel in panels for group in panel) < room.width * room.height
    )
    for order in _orders(panels) if is_possible else ():
        for gap in GAPS:
            area = form.frame.grown(-max(MARGIN, gap / 2))
            placed = _pack(order, area, fixed, gap)
            if len(placed) == len(panels):
                return _centred(placed, area, fixed) if is_centred else placed
    return _pack(panels, room, fixed, GAPS[-1])


def _orders(panels: Sequence[Sequence[Group]]) -> Iterator[Sequence[Sequence[Group]]]:
    """As given, and then with the tallest first after the leading one, two or three."""
    yield panels
    for leading in range(1, min(4, len(panels) - 1)):
        yield [*panels[:leading], *sorted(panels[leading:], key=lambda panel: -bounds(panel).height)]


def _centred(placed: Sequence[Group], area: Box, fixed: Sequence[Box]) -> list[Group]:
    """All moved together, as near to the middle of the sheet as the title block and the notes let them."""
    groups = [Group([group], panel.at) for panel in placed for group in panel.marks]
    way = area.centre - bounds(placed).centre
    shares = sorted(
        product((1, 0.75, 0.5, 0.25, 0), repeat=2), key=lambda pair: -pair[0] * abs(way.x) - pair[1] * abs(way.y)
    )
    steps = (Vec2(way.x * across, way.y * up) for across, up in shares)
    step = next(step for step in steps if _is_clear(groups, step, fixed))
    return [replace(panel, at=panel.at + step) for panel in placed]


def _pack(panels: Sequence[Sequence[Group]], area: Box, fixed: Sequence[Box], gap: float) -> list[Group]:
    """Each panel goes as far up as it can, then as far left."""
    taken, placed = list(fixed), []
    for panel in panels:
        whole = bounds(panel)
        lefts = sorted({area.left, *(box.right for box in taken if box.right > area.left)})
        tops = sorted({area.top, *(box.bottom for box in taken if box.bottom < area.top)}, reverse=True)
        steps = (
            Vec2(left - whole.left + 1e-6, top - whole.top - 1e-6)
            for top in tops
            for left in lefts
            if left + whole.width <= area.right and top - whole.height >= area.bottom
        )
        step = next((step for step in steps if _is_clear(panel, step, taken)), None)
        if step is None:
            break
        placed.append(Group(panel, step))
        taken += [group.box.moved(step).grown(gap) for group in panel]
    return placed


def _is_clear(panel: Sequence[Group], step: Vec2, taken: Sequence[Box]) -> bool:
    boxes = [group.box.moved(step) for group in panel]
    return not any(box.overlaps(other) for box in boxes for other in taken)
