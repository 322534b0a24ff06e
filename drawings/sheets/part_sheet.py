"""The sheet of a made part: its views, its blank, and all that the part states about itself."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ezdxf.math import Vec3

from cq_reflector.drawings.annotation.details import RADIUS, detail, name_detail, ring_detail
from cq_reflector.drawings.annotation.dimensions import AXES, add_dimensions, can_show
from cq_reflector.drawings.annotation.part_signs import add_signs
from cq_reflector.drawings.annotation.tables import table
from cq_reflector.drawings.annotation.workshop_signs import draw_thread, general_finish, name_thread
from cq_reflector.drawings.marks.lettering import LARGE
from cq_reflector.drawings.marks.marks import Group, Page
from cq_reflector.drawings.marks.style import Style, largest_scale, scale_name
from cq_reflector.drawings.sheets.flat_pattern import (
    PLAN,
    bending_notes,
    blank_axes,
    blank_curves,
    overall_sizes,
    tabulate_blank,
)
from cq_reflector.drawings.sheets.mirror_sheet import (
    forming_notes,
    forming_tables,
    mark_brake_lines,
    profile_axes,
    tag_profile_points,
)
from cq_reflector.drawings.sheets.paper import Content, first_angle, lay_out
from cq_reflector.drawings.sheets.part_views import PartViews
from cq_reflector.drawings.standards.title_block import Entries
from cq_reflector.drawings.views.view import View
from cq_reflector.geometry.model.limits import cutting_notes
from cq_reflector.geometry.model.part import Dimension, Fit, FlatPattern, Part

# The longest that a part is drawn, mm on paper: enlarged, at full size, and reduced.
ROOM_ENLARGED, ROOM_FULL_SIZE, ROOM_REDUCED = 80.0, 170.0, 260.0
SLENDER, ROOM_SLENDER = 12.0, 300.0
"""A rod thinner than the first stays at full size up to the second length."""
SMALLEST_SIZE = 1.5
"""A size that is drawn shorter than this goes into a detail, mm on paper."""
DETAILED_SIZE = 7.0
# A profile that is drawn smaller than the first is drawn again, as large as the second, mm on paper.
MIRROR_PROFILE = (50.0, 130.0)
STRIP_PROFILE = (25.0, 85.0)
TURNED_ROUGHNESS, CUT_ROUGHNESS = 6.3, 12.5
"""Ra of the faces that have no sign of their own, µm. Plain turning and laser cutting reach these."""


def part_pages(part: Part, views: PartViews, style: Style) -> list[Page]:
    """Draw a part. The sheet names no item number or quantity, so that it stays the same in any assembly."""
    words = style.words
    material = words.phrase(part.material.name) if part.material else ""
    if part.flat:
        material = words("{material}, sheet {thickness} mm", material=material, thickness=part.flat.thickness)
    entries = Entries(style.text(part.title), *part_document(part, style), material, words.number(part.mass, 3))
    sheet = _PartSheet(part, views, style)
    return lay_out(part.name, entries, sheet.content, _scale_for(views.size), style)


def part_document(part: Part, style: Style) -> tuple[str, str]:
    """Return the type and the number of a part's drawing. Under ESKD a part that is welded of pieces is an assembly."""
    if style.is_eskd and part.pieces:
        return style.document(part.name)
    return "" if style.is_eskd else style.words("Part drawing"), style.number(part.name)


def _scale_for(size: Vec3) -> float:
    *_, width, length = sorted(size)
    if length > ROOM_FULL_SIZE and not (width < SLENDER and length <= ROOM_SLENDER):
        return min(1 / 2, largest_scale(length, ROOM_REDUCED))
    return max(1.0, largest_scale(length, ROOM_ENLARGED))


@dataclass(frozen=True)
class _PartSheet:
    part: Part
    views: PartViews
    style: Style

    def content(self, scale: float) -> Content:
        """Dimensions come first, then signs, then tags: each takes the room that the others leave."""
        part, words = self.part, self.style.words
        views = self.views.at_scale(scale)
        profile = self._enlarged_profile(views)
        annotated = [profile if profile and profile.direction == view.direction else view for view in views]
        blank = self._blank(part.flat, views[0]) if part.flat else None
        axes = blank_axes(blank, part.flat) if blank and part.flat else []
        axes += [profile_axes(annotated[0], part.forming)] if part.forming else []
        for each in axes:
            each.draw()
        if blank:
            with blank.seen_as(PLAN):
                add_dimensions(blank, part.name, self._flat_sizes(), self.style)
        self._draw_threads(annotated)
        details, notes = self._dimension(annotated), self._notes()
        rings = [ring_detail(parent, view) for parent, view in details]
        add_signs(annotated, part, notes, self.style)
        for thread in part.threads:
            name_thread(annotated, thread, self.style)
        for each in axes:
            each.name()
        for (parent, view), ring, letter in zip(details, rings, self.style.letters(part.datums), strict=False):
            name_detail(parent, view, letter, *ring)
        tables = tabulate_blank(blank, part, words) if blank else []
        if blank and part.forming:
            tag_profile_points(annotated[0], part.forming)
            mark_brake_lines(blank, part.forming, words)
            tables += forming_tables(part.forming, words)
        if not self.style.is_eskd:
            pieces = [(str(at), str(each.count), words.text(each.title)) for at, each in enumerate(part.pieces, 1)]
            tables += table(words("Pieces"), (words("Item"), words("Qty"), words("Name")), pieces, text_columns=(2,))
        others = []
        if profile:
            profile.add_heading(f"{words('Profile')} ({scale_name(profile.scale)})", LARGE)
            others.append(profile)
        if blank and blank not in views:
            blank.add_heading(words("Flat pattern"), LARGE)
            others.append(blank)
        others += [view for _, view in details]
        corner = general_finish(self._roughness, bool(part.finishes), self.style) if self.style.is_eskd else None
        return Content([first_angle(*views), *([Group(view.marks)] for view in others)], tables, notes, corner)

    def _flat_sizes(self) -> list[Dimension]:
        return [
            *(size for size in self.part.dimensions if size.on_flat and not size.tabulated),
            *overall_sizes(self.part),
        ]

    def _blank(self, pattern: FlatPattern, main: View) -> View:
        if self.views.as_blank:
            return main
        blank = View(PLAN, main.scale, blank_curves(pattern))
        blank.add_centre_lines()
        return blank

    def _draw_threads(self, views: Sequence[View]) -> None:
        """The main view of a turned part is a section. Two like threads in such a part are at its two ends."""
        is_turned, centre = self.views.turning_axis is not None, self.views.centre
        for thread in self.part.threads:
            twins = [replace(thread, mouth=(2 * centre - thread.mouth).xyz, axis=(-Vec3(thread.axis)).xyz)]
            length = thread.depth or (
                self.part.flat.thickness if self.part.flat else abs(self.views.size.dot(thread.axis))
            )
            for view in views:
                is_cut = is_turned and view is views[0]
                for each in (thread, *(twins if is_cut and thread.count == 2 else [])):
                    draw_thread(view, each, length, is_cut)

    @property
    def _roughness(self) -> float:
        return TURNED_ROUGHNESS if self.views.turning_axis else CUT_ROUGHNESS

    def _enlarged_profile(self, views: Sequence[View]) -> View | None:
        """Of a narrow mirror, or of a long bent strip."""
        if self.part.forming:
            view, (least, room) = views[0], MIRROR_PROFILE
        elif self.part.flat and self.part.flat.bends:
            view, (least, room) = views[1], STRIP_PROFILE
        else:
            return None
        size = max(view.outline.width, view.outline.height)
        if size >= least:
            return None
        profile = self.views.seen(view.direction, largest_scale(size / view.scale, room))
        profile.add_centre_lines()
        return profile

    def _dimension(self, views: Sequence[View]) -> list[tuple[View, View]]:
        """Each size goes once, where it reads best. Returns the details that this takes, each after its view.

        A flat part has no view of its thickness: the title block states it.
        """
        shares: dict[View, list[Dimension]] = {view: [] for view in views}
        details = []
        for size in self._distinct_sizes():
            able = [view for view in views if can_show(view, size) and not size.on_flat]
            if able:
                view = able[0] if self.part.forming else min(able, key=lambda view: _awkwardness(view, size))
                if enlarged := self._detail(view, size):
                    details.append((view, enlarged))
                shares.setdefault(enlarged or view, []).append(size)
        for view, share in shares.items():
            add_dimensions(view, self.part.name, share, self.style)
        return details

    def _distinct_sizes(self) -> list[Dimension]:
        """Return the part's sizes. Lengths between the same two levels, with the same limits, stand once for all."""
        alike: dict[object, list[Dimension]] = {}
        for size in self.part.dimensions:
            key: object = size
            if size.measure in AXES and not size.on_flat:
                levels = sorted(round(Vec3(end).dot(AXES[size.measure]), 3) for end in (size.start, size.end))
                key = size.measure, *levels, self.style.wording(self.part.name, size)
            alike.setdefault(key, []).append(size)
        return [replace(first, count=first.count + len(others)) for first, *others in alike.values()]

    def _detail(self, view: View, size: Dimension) -> View | None:
        """Return an enlarged piece of the view, if the size is too small to read there and the view shows it."""
        if size.measure not in AXES or size.value * view.scale >= SMALLEST_SIZE:
            return None
        start, end = (view.direction.project(point) for point in (size.start, size.end))
        is_plain = not self.views.as_blank and not self.views.turning_axis
        scale = largest_scale(size.value, DETAILED_SIZE)
        if not is_plain or scale <= view.scale or start.distance(end) * scale > RADIUS:
            return None
        return detail(view, self.views.curves(view.direction), start.lerp(end), scale)

    def _notes(self) -> list[str]:
        part, words = self.part, self.style.words
        stated = [
            *self.style.size_warnings(part.name, part.dimensions),
            *part.notes,
            *cutting_notes(part, self.style.tolerances),
        ]
        notes = self.style.notes(stated, [*part.dimensions, *self._flat_sizes()], part.geometric_tolerances)
        if not self.style.is_eskd:
            notes.append(words("Roughness not stated otherwise: Ra {roughness}.", roughness=self._roughness))
        if part.flat and part.flat.bends:
            notes += bending_notes(part.flat, words)
        if part.forming:
            notes += forming_notes(part.name, part.forming, words)
        elif part.flat:
            notes.append(words("Cut file: flat/{name}.dxf.", name=part.name))
        return notes


def _awkwardness(view: View, size: Dimension) -> tuple[int, float]:
    """A length is best between lines that show; an overall or basic one on the first view, others on the smallest."""
    if size.measure not in AXES:
        return 0, 0.0
    box, is_level = view.outline, abs(view.direction.right.dot(AXES[size.measure])) > 0.5
    hidden_ends = sum(not view.shows(view.at(point)) for point in (size.start, size.end))
    is_overall = size.value * view.scale > (box.width if is_level else box.height) - 0.01
    return hidden_ends, 0.0 if is_overall or size.fit == Fit.BASIC else box.width * box.height / view.scale**2
