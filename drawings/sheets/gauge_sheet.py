"""The drawing of the template by which a workshop checks the profile of a mirror sheet."""

import numpy as np
import shapely
from ezdxf.math import Vec2

from cq_reflector.drawings.annotation.dimensions import add_dimensions
from cq_reflector.drawings.annotation.signs import attach, on_shelf
from cq_reflector.drawings.marks.lettering import NORMAL
from cq_reflector.drawings.marks.marks import Group, Page
from cq_reflector.drawings.marks.style import Style, largest_scale
from cq_reflector.drawings.sheets.flat_pattern import PLAN, blank_curves
from cq_reflector.drawings.sheets.paper import Content, lay_out
from cq_reflector.drawings.sheets.tool_sheet import extent_sizes
from cq_reflector.drawings.standards.title_block import Entries
from cq_reflector.drawings.views.view import View
from cq_reflector.geometry.cassette.forming import GAUGE_ZONE
from cq_reflector.geometry.model.materials import STAINLESS
from cq_reflector.geometry.model.part import Forming
from cq_reflector.geometry.plane.contour import flattened

ROOM = 140.0
"""The longest that a gauge is drawn, mm on paper."""


def gauge_name(forming: Forming) -> str:
    return f"{forming.sheet.name}-gauge"


def gauge_number(forming: Forming, style: Style) -> str:
    """Return the number of a gauge's drawing, which follows that of its mirror."""
    return f"{style.number(forming.sheet.name)}-G"


def gauge_pages(forming: Forming, style: Style) -> list[Page]:
    """Return the sheet of a mirror's gauge. It states no limit of the mirror, so it stays while the curve does."""
    words, gauge, name = style.words, forming.gauge, gauge_name(forming)
    ring = flattened(gauge.outline)
    entries = Entries(
        words("Profile gauge"),
        "" if style.is_eskd else words("Gauge drawing"),
        gauge_number(forming, style),
        words("{material}, sheet {thickness} mm", material=words.phrase(STAINLESS.name), thickness=gauge.thickness),
        words.number(shapely.Polygon(ring).area * gauge.thickness * STAINLESS.density / 1e9, 2),
    )
    notes = [
        words(
            "Laser-cut from flat/{name}.dxf. The measuring edge lies in a profile zone of {zone}. "
            "Remove its burr, but do not file it.",
            name=name,
            zone=GAUGE_ZONE,
        ),
        words("Mark the gauge with the number of this drawing and its revision."),
        words(
            "For the mirror {number}. Hold the gauge square to the sheet, with the stop against edge A, before the "
            "lamp is fitted. Allow for the thickness of the film.",
            number=style.number(forming.sheet.name),
        ),
        words("If a gap is within {zone} of its limit, only a measuring machine can decide.", zone=GAUGE_ZONE),
        *([words("* Sizes for reference.")] if style.is_eskd else []),
    ]

    def compose(scale: float) -> Content:
        view = View(PLAN, scale, blank_curves(gauge))
        add_dimensions(view, name, extent_sizes(ring), style)
        # The outline runs along the face to edge A, round the two corners of the stop, and back along the base.
        face = [Vec2(vertex[:2]) for vertex in gauge.outline.vertices[:-4]]
        tip, corner = (Vec2(vertex[:2]) for vertex in gauge.outline.vertices[-4:-2])
        edge = shapely.LineString(face).interpolate(0.3, normalized=True)
        on_edge = Vec2(ring[np.hypot(*(ring - edge.coords[0]).T).argmin()])
        attach(view, on_shelf(words("Measuring edge"), NORMAL), on_edge * scale, Vec2(1, 1).normalize())
        attach(view, on_shelf(words("Stop"), NORMAL), tip.lerp(corner) * scale, (tip - face[-1]).normalize())
        return Content([[Group(view.marks)]], [], notes)

    return lay_out(name, entries, compose, min(2.0, largest_scale(float(np.ptp(ring, axis=0).max()), ROOM)), style)
