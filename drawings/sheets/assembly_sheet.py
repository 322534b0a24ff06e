"""The general view: the outside, a section through the lamp, exploded views with balloons, and the technical data."""

from dataclasses import dataclass
from functools import cached_property, partial
from itertools import chain, cycle

import cadquery as cq
from ezdxf.math import Vec2, Vec3

from cq_reflector.drawings.annotation.dimensions import AXES, add_dimensions, can_show
from cq_reflector.drawings.annotation.signs import add_cutting_plane
from cq_reflector.drawings.annotation.tables import table
from cq_reflector.drawings.marks.language import Words
from cq_reflector.drawings.marks.lettering import HEADING
from cq_reflector.drawings.marks.marks import Group, Page, Pen, bounds, stroke
from cq_reflector.drawings.marks.style import Style, largest_scale, scale_name
from cq_reflector.drawings.sheets.exploded import ExplodedViews
from cq_reflector.drawings.sheets.paper import Content, first_angle, lay_out
from cq_reflector.drawings.sheets.parts_list import parts_table
from cq_reflector.drawings.standards.title_block import Entries
from cq_reflector.drawings.views.hidden_lines import Picture, meshed
from cq_reflector.drawings.views.projection import FRONT, Curve, Direction
from cq_reflector.drawings.views.section import Cut, cut, sheet_section
from cq_reflector.drawings.views.view import View, face_outlines
from cq_reflector.geometry.model.limits import ASSEMBLY
from cq_reflector.geometry.model.part import Assembly, Dimension, Instance, Source

ROOM = 200.0
"""The longest that the assembly is drawn from outside, mm on paper."""
SECTION_ROOM = 200.0
SIDE = FRONT.from_left
OVERALL = 0.8
"""A size that spans this much of the assembly is an overall one, and stays off the section."""


@dataclass
class GeneralView:
    """Hidden lines are removed once; the annotation is made anew for each scale that is tried."""

    assembly: Assembly

    @cached_property
    def meshes(self) -> dict[Instance, cq.Shape]:
        """Of all that belongs to the assembly, each in its place."""
        parts = {item.part: meshed(item.part.solid) for item in self.assembly.items}
        return {each: parts[each.part].moved(each.location) for each in self.assembly.instances if each.part in parts}

    @cached_property
    def size(self) -> Vec3:
        front, side = (bounds(curves) for curves in self.outside.values())
        return Vec3(front.width, side.width, front.height)

    @cached_property
    def outside(self) -> dict[Direction, list[Curve]]:
        shapes = list(self.meshes.values())
        return {direction: Picture(shapes, direction).curves(Pen.PICTURE) for direction in (FRONT, SIDE)}

    @cached_property
    def cuts(self) -> dict[Instance, Cut]:
        return {
            each: Cut(None, (sheet_section(each.part.forming.sheet, SIDE),))
            if each.part.forming
            else cut(each.solid, SIDE, 0.0)
            for each in self.assembly.instances
        }

    @cached_property
    def beyond_cut(self) -> list[Curve]:
        cuts = ((self.cuts[instance], mesh) for instance, mesh in self.meshes.items())
        shapes = [meshed(part.rest) if part.faces else mesh for part, mesh in cuts if part.rest]
        return Picture(shapes, SIDE).curves(Pen.PICTURE)

    @cached_property
    def exploded(self) -> ExplodedViews:
        return ExplodedViews(self.assembly.items, self.meshes)

    def pages(self, style: Style) -> list[Page]:
        entries = Entries(style.title, *style.document(ASSEMBLY), mass=style.words.number(self.assembly.mass))
        return lay_out(ASSEMBLY, entries, partial(self._content, style), largest_scale(max(self.size), ROOM), style)

    def _content(self, style: Style, scale: float) -> Content:
        assembly, words = self.assembly, style.words
        front, side = (View(direction, scale, curves) for direction, curves in self.outside.items())
        section = self._section(scale)
        shares: dict[View, list[Dimension]] = {front: [], side: [], section: []}
        for size in assembly.dimensions:
            is_overall = size.measure in AXES and size.value > OVERALL * self.size.dot(AXES[size.measure])
            views = (front, side) if is_overall else (section, front)
            shares[next(view for view in views if can_show(view, size))].append(size)
        for view, share in shares.items():
            add_dimensions(view, ASSEMBLY, share, style)
        letter = words.letters[0]
        add_cutting_plane(front, letter, Vec2(0, front.outline.top), Vec2(0, front.outline.bottom), Vec2(1, 0))
        enlarged = f" ({scale_name(section.scale)})" if section.scale != scale else ""
        section.add_heading(f"{letter}-{letter}{enlarged}", HEADING)
        others = (section, *self.exploded.views(scale, style))
        return Content(
            [first_angle(front, side), *([Group(view.marks)] for view in others)],
            [*([] if style.is_eskd else parts_table(assembly, style)), *_technical_data(assembly, words)],
            style.notes(assembly.notes, assembly.dimensions),
        )

    def _section(self, scale: float) -> View:
        """Across the lamp, at its middle. The product is outlined, as a body that does not belong to the assembly."""
        solid = [self.cuts[instance].faces for instance in self.meshes if self.cuts[instance].faces]
        product = [
            face for each, part in self.cuts.items() if each.part.source == Source.REFERENCE for face in part.faces
        ]
        curves = [*self.beyond_cut, *face_outlines(chain(*solid), Pen.PICTURE), *face_outlines(product, Pen.REFERENCE)]
        view = View(SIDE, max(scale, largest_scale(max(self.size.y, self.size.z), SECTION_ROOM)), curves)
        for faces, angle in zip(solid, cycle((45.0, 135.0))):
            view.add_section(faces, angle)
        reach = self.assembly.profile.lamp.tube_diameter / 2 * view.scale + 2
        view.add(
            stroke(Pen.CENTRE, (0, view.outline.bottom - 3), (0, view.outline.top + 3)),
            stroke(Pen.CENTRE, (-reach, 0), (reach, 0)),
        )
        return view


def _technical_data(assembly: Assembly, words: Words) -> list[Group]:
    profile = assembly.profile
    lamp, product = profile.lamp, profile.product

    def sizes(*values: float) -> str:
        return " × ".join(words.number(value, 1) for value in values)

    rows = [
        (words("Lamp power, W"), words.number(lamp.power)),
        (words("Lamp tube, mm"), f"Ø{words.number(lamp.tube_diameter)} × {sizes(lamp.tube_length)}"),
        (words("Product (length × width × height), mm"), sizes(product.length, product.width, product.height)),
        (words("Ideal irradiance (endless lamp), kW/m²"), words.number(profile.flux.mean, 1)),
        (words("Reflectance of the mirror"), words.number(profile.reflectance)),
    ]
    if assembly.chamber_volume is not None:
        rows.append((words("Chamber volume, l"), words.number(assembly.chamber_volume, 1)))
    return table(words("Technical data"), (), rows, text_columns=(0,))
