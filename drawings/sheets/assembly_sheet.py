"""The drawing of an assembly: its outside, two sections, exploded views with balloons, and its tables."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

from ezdxf.math import Vec2

from cq_reflector.drawings.annotation.dimensions import AXES, add_dimensions, can_show
from cq_reflector.drawings.annotation.part_signs import add_signs
from cq_reflector.drawings.annotation.signs import add_cutting_plane
from cq_reflector.drawings.annotation.tables import numbered_notes, table
from cq_reflector.drawings.marks.lettering import HEADING
from cq_reflector.drawings.marks.marks import Group, Page, Pen, stroke
from cq_reflector.drawings.marks.style import Style, largest_scale, scale_name
from cq_reflector.drawings.sheets.exploded import ExplodedViews
from cq_reflector.drawings.sheets.paper import Content, first_angle, lay_out
from cq_reflector.drawings.sheets.parts_list import parts_table
from cq_reflector.drawings.standards.title_block import Entries
from cq_reflector.drawings.views.assembly_views import SIDE, TOP, AssemblyViews
from cq_reflector.drawings.views.projection import FRONT
from cq_reflector.drawings.views.view import View
from cq_reflector.geometry.model.limits import ASSEMBLY
from cq_reflector.geometry.model.part import Assembly, Characteristic, Dimension, Fit, Measure

ROOM = 200.0
"""The longest that a grill is drawn from outside, and that a section across the lamp is drawn, mm on paper."""
LONG_ROOM = 300.0
"""The longest that a section along the lamp is drawn, mm on paper."""
OVERALL = 0.8
"""A size that spans this much of the assembly is an overall one, and stays off the sections."""
ON_TOP = 0.5
"""A size is on top of the assembly if both its ends are this near to the highest point, mm."""
STEPS_WIDTH = 170.0
OVERRUN = 3.0
"""How far a centre line runs past what it marks, mm on paper."""


@dataclass
class AssemblySheet:
    """`name` is that of the file, and of the sizes in the design file. The annotation is made anew for each scale.

    A grill shows its closed box first. A cassette or a heater is open, so its main view is the section along the lamp.
    """

    assembly: Assembly
    name: str = ASSEMBLY

    @cached_property
    def views(self) -> AssemblyViews:
        return AssemblyViews(self.assembly)

    @cached_property
    def exploded(self) -> ExplodedViews:
        return ExplodedViews(self.assembly.items, self.views)

    @property
    def is_open(self) -> bool:
        return self.assembly.is_heater or self.name != ASSEMBLY

    def pages(self, style: Style) -> list[Page]:
        title = style.title if self.name == ASSEMBLY else style.words("Cassette")
        entries = Entries(title, *style.document(self.name), mass=style.words.number(self.assembly.mass))
        scale = largest_scale(max(self.views.size), LONG_ROOM if self.is_open else ROOM)
        return lay_out(self.name, entries, partial(self._content, style, scale), scale, style)

    def _content(self, style: Style, first_scale: float, scale: float) -> Content:
        assembly, views, size = self.assembly, self.views, self.views.size
        shrink = scale / first_scale
        across = views.across.view(max(scale, largest_scale(max(size.y, size.z), ROOM * shrink)))
        along = views.along.view(scale if self.is_open else max(scale, largest_scale(size.x, LONG_ROOM * shrink)))
        self._add_centre_lines(across, along)
        main, side = along if self.is_open else views.outside(FRONT, scale), views.outside(SIDE, scale)
        top = views.outside(TOP, scale) if self.is_open else None
        sizes = [*assembly.dimensions, *self._cassette_height(), *self._lamp_diameter()]
        # What lies on top of an open assembly, such as a heater's fixing slots, shows best from above.
        roof = along.outline.top / along.scale - ON_TOP
        on_top = [each for each in sizes if top and min(each.start[2], each.end[2]) > roof and can_show(top, each)]
        self._dimension(
            [each for each in sizes if each not in on_top], [main, side], [across, along, side, main], style
        )
        if top:
            add_dimensions(top, self.name, on_top, style)
        notes = style.notes(assembly.notes, sizes, assembly.geometric_tolerances)
        notes += [
            style.words("The cassette has its own drawing, {number}.", number=style.document(inner.name)[1])
            for inner in assembly.subassemblies
        ]
        add_signs([across, along, side, *([top] if top else [main])], assembly, notes, style)
        exploded = self.exploded.views(scale, {views.across.direction: across, views.along.direction: along}, style)
        letters = style.letters(assembly.datums)
        for section, parent, at, sight in ((across, main, 0.0, 1), (along, side, -views.cut_lamp * scale, -1)):
            letter, box = next(letters), parent.outline
            add_cutting_plane(parent, letter, Vec2(at, box.top), Vec2(at, box.bottom), Vec2(sight, 0))
            enlarged = f" ({scale_name(section.scale)})" if section.scale != scale else ""
            section.add_heading(f"{letter}-{letter}{enlarged}", HEADING)
        others = [view for view in (along, across, *exploded) if view is not main]
        return Content(
            [first_angle(main, side, top), *([Group(view.marks)] for view in others)], self._tables(style), notes
        )

    def _add_centre_lines(self, across: View, along: View) -> None:
        lamp = self.assembly.profile.lamp
        reach, box = lamp.tube_diameter / 2 * across.scale + OVERRUN, across.outline
        for x in (across.at((0.0, y, 0.0)).x for y in lamp.places):
            across.add(
                stroke(Pen.CENTRE, (x, box.bottom - OVERRUN), (x, box.top + OVERRUN)),
                stroke(Pen.CENTRE, (x - reach, 0), (x + reach, 0)),
            )
        reach = lamp.tube_length / 2 * along.scale + OVERRUN
        along.add(stroke(Pen.CENTRE, (-reach, 0), (reach, 0)))

    def _cassette_height(self) -> list[Dimension]:
        return [
            replace(size, name=f"{inner.name}-height", fit=Fit.REFERENCE)
            for inner in self.assembly.subassemblies
            for size in inner.dimensions
            if size.name == "height"
        ]

    def _lamp_diameter(self) -> list[Dimension]:
        """A position applies to an axis only if its frame stands in line with a diameter (ISO 1101)."""
        places = self.assembly.profile.lamp.places
        points = [
            each.point for each in self.assembly.geometric_tolerances if each.characteristic == Characteristic.POSITION
        ]
        return [
            Dimension(
                "lamp-diameter",
                Measure.DIAMETER,
                (x, min(places, key=lambda place: abs(place - y)), 0),
                (x, y, z),
                Fit.REFERENCE,
                (1, 0, 0),
            )
            for x, y, z in points[:1]
        ]

    def _dimension(
        self, sizes: Sequence[Dimension], outside: Sequence[View], inside: Sequence[View], style: Style
    ) -> None:
        """An overall size goes on the main views, and any other on the first view that shows both its ends."""
        shares: dict[View, list[Dimension]] = {}
        for size in sizes:
            is_overall = size.measure in AXES and size.value > OVERALL * self.views.size.dot(AXES[size.measure])
            able = [view for view in (outside if is_overall else inside) if can_show(view, size)]
            view = min(able, key=lambda view: sum(not view.shows(view.at(end)) for end in (size.start, size.end)))
            shares.setdefault(view, []).append(size)
        for view, share in shares.items():
            add_dimensions(view, self.name, share, style)

    def _tables(self, style: Style) -> list[Group]:
        """Under ESKD the parts are listed in a specification instead."""
        is_whole, steps = self.name == ASSEMBLY, [style.text(step) for step in self.assembly.steps]
        return [
            *([] if style.is_eskd else parts_table(self.assembly, style)),
            *([numbered_notes(steps, STEPS_WIDTH, style.words("Order of assembly"))] if steps else []),
            *(technical_data(self.assembly, style) if is_whole else []),
        ]


def technical_data(assembly: Assembly, style: Style) -> list[Group]:
    profile, words = assembly.profile, style.words
    lamp, product = profile.lamp, profile.product

    def sizes(*values: float) -> str:
        return " × ".join(words.number(value, 1) for value in values)

    rating = round(lamp.rated_power)
    each_size = (product.length,), product.width_range or (product.width,), product.height_range or (product.height,)
    products = " × ".join("–".join(map(sizes, ends)) for ends in each_size)
    rows = [
        (words("Lamp power, W"), sizes(lamp.count, rating) if lamp.count > 1 else sizes(rating)),
        (words("Lamp tube, mm"), f"Ø{words.number(lamp.tube_diameter)} × {sizes(lamp.tube_length)}"),
        *([(words("Pitch of the lamps, mm"), sizes(lamp.pitch))] if lamp.count > 1 and lamp.pitch else []),
        (words("Lamp's axis above the product's base, mm"), sizes(lamp.height)),
        (words("Product (length × width × height), mm"), products),
        (words("Ideal irradiance (endless lamp), kW/m²"), words.number(profile.flux.mean, 1)),
        (words("Reflectance of the mirror"), words.number(profile.reflectance)),
    ]
    for cassette in (assembly,) if assembly.is_heater else assembly.subassemblies:
        stated = {size.name: size.value for size in cassette.dimensions}
        overall = [stated.get("length"), stated.get("width", stated.get("depth")), stated.get("height")]
        if all(overall):
            rows.append((words("Cassette (length × width × height), mm"), sizes(*filter(None, overall))))
    if assembly.chamber_volume is not None:
        rows.append((words("Chamber volume, l"), words.number(assembly.chamber_volume, 1)))
    return table(words("Technical data"), (), rows, text_columns=(0,))
