"""The cable entries, the earth stud, the feet, the rating plate and the hot-surface marks. Lengths are in mm."""

import math

from cq_reflector.geometry.grill import places
from cq_reflector.geometry.grill.electrics.places import supply
from cq_reflector.geometry.grill.layout import GrillLayout
from cq_reflector.geometry.grill.sizes import FASTENER, FOOT_DIAMETER, FOOT_WEB, HOT_MARK, SCREW_HEAD
from cq_reflector.geometry.model.circuit import RATING_PLATE
from cq_reflector.geometry.model.frame import WORLD, Frame, Z
from cq_reflector.geometry.model.materials import ALUMINIUM, SILICONE, STAINLESS
from cq_reflector.geometry.model.part import Part, Text
from cq_reflector.geometry.model.placing import Placed, Unit
from cq_reflector.geometry.model.prism import Prism, turned
from cq_reflector.geometry.plane.contour import polygon, rectangle
from cq_reflector.geometry.sheet_metal.making import BLACK, POLISHED, STEEL_DARK, bought

GROMMET_HOLE, GROMMET_BORE = 12.0, 7.0
GROMMET_LIP = 2.0
"""How thick each lip of a cable entry is, and how far it reaches over the sheet."""
M4_CLEARANCE = 4.5
"""The medium clearance hole for M4 in ISO 273."""
STUD_LENGTH = 16.0
STUD_NUTS = (8.0, 8.0)
"""The height and the diameter of the earth stud's two nuts with their washer."""
LABEL = 0.1
"""The thickness of a label."""
YELLOW = (1.0, 0.8, 0.0, 1.0)
FOOT_APART = 25.0
"""How far a foot moves down in the exploded view."""


def fittings(layout: GrillLayout) -> list[Placed]:
    """A casing has a cable entry and an earth stud besides those of the body, and it takes over the feet."""
    thickness, foot, mark = layout.metal.thickness, _foot(layout.foot_height), _hot_mark()
    title = Text("Cable entry for a Ø12 hole, with strain relief")
    grommet, stud = bought("cable-entry", title, SILICONE, ring_in_hole(thickness), BLACK), _earth_stud(thickness)
    mains, level = supply(layout), (layout.casing or layout.shell).bottom
    feet = [Frame.along((x, y, level), -Z) for x, y, _ in places.foot_places(layout)]
    plate = Prism(WORLD, rectangle(*(sign * side / 2 for sign in (-1, 1) for side in RATING_PLATE)), LABEL)
    title = Text(
        "Rating plate {width} × {height}, foil label, worded as on the circuit diagram",
        dict(zip(("width", "height"), RATING_PLATE, strict=True)),
    )
    placed = [
        Placed(grommet, Unit.HOUSING, places.cable_entry(layout)),
        Placed(stud, Unit.HOUSING, places.earth_stud(layout)),
        *(Placed(foot, layout.outer_unit, frame, -FOOT_APART * Z) for frame in feet),
        *(Placed(mark, Unit.HOUSING, frame) for frame in places.hot_marks(layout)),
        Placed(
            bought("rating-plate", title, ALUMINIUM, [plate], POLISHED),
            Unit.LID if layout.casing else Unit.HOUSING,
            mains.plate,
        ),
    ]
    if layout.casing:
        placed += [Placed(grommet, Unit.CASING, mains.entry), Placed(stud, Unit.CASING, mains.stud)]
    return placed


def ring_in_hole(sheet: float) -> list[Prism]:
    """Return a bush with a lip on each face of a sheet of this thickness."""
    lip = (GROMMET_LIP, GROMMET_HOLE + 2 * GROMMET_LIP, GROMMET_BORE)
    return turned(-GROMMET_LIP, lip, (sheet, GROMMET_HOLE, GROMMET_BORE), lip)


def _earth_stud(sheet: float) -> Part:
    free = STUD_LENGTH - sheet - STUD_NUTS[0]
    prisms = turned(-SCREW_HEAD.height, SCREW_HEAD, (sheet, FASTENER), STUD_NUTS, (free, FASTENER))
    title = Text("Earth stud: screw ISO 7380-2 M4 × 16, two nuts ISO 4032, toothed washer DIN 6798")
    return bought("earth-stud", title, STAINLESS, prisms, STEEL_DARK)


def _foot(height: float) -> Part:
    recess = math.ceil(SCREW_HEAD.diameter)
    prisms = turned(0, (FOOT_WEB, FOOT_DIAMETER, M4_CLEARANCE), (height - FOOT_WEB, FOOT_DIAMETER, recess))
    title = Text(
        "Foot Ø{diameter} × {height}, for an M4 screw", {"diameter": f"{FOOT_DIAMETER:g}", "height": f"{height:g}"}
    )
    return bought("foot", title, SILICONE, prisms, BLACK)


def _hot_mark() -> Part:
    """Return a triangular label whose base lies along X, with its middle at the origin."""
    triangle = polygon([(-HOT_MARK / 2, 0), (HOT_MARK / 2, 0), (0, HOT_MARK * math.sqrt(3) / 2)])
    title = Text("Hot-surface mark IEC 60417-5041, {side} mm, foil label", {"side": f"{HOT_MARK:g}"})
    return bought("hot-surface-mark", title, ALUMINIUM, [Prism(WORLD, triangle, LABEL)], YELLOW)
