"""The control panel with its controls, the electrical fittings, and the feet."""

from collections.abc import Sequence

from cq_reflector.geometry.grill.joints import FOOT_WEB, foot_places, panel_frame
from cq_reflector.geometry.grill.layout import FOOT_HEIGHT, GrillLayout
from cq_reflector.geometry.grill.parts.housing import EARTH_HOLE, GROMMET_HOLE, cable_entry, earth_stud, lamp_lead
from cq_reflector.geometry.model.frame import UPRIGHT, WORLD, Frame, Z
from cq_reflector.geometry.model.materials import PHENOLIC, SILICONE, STAINLESS
from cq_reflector.geometry.model.part import Measure, Part, Text
from cq_reflector.geometry.model.placing import Placed, Unit
from cq_reflector.geometry.model.prism import Prism, turned
from cq_reflector.geometry.plane.contour import Circle, rectangle
from cq_reflector.geometry.sheet_metal.blank import Blank
from cq_reflector.geometry.sheet_metal.fasteners import CLEARANCE_HOLE, Fastener, drill
from cq_reflector.geometry.sheet_metal.making import BLACK, STEEL_DARK, Size, bought, sheet_part

PANEL_HEIGHT = 120.0
BUSH, SHAFT, PILOT = 10.0, 6.0, 8.0
PILOT_LEVEL, POWER_LEVEL, TIMER_LEVEL = 44.0, 12.0, -32.0
"""Above the middle of the panel, mm."""


def controls(layout: GrillLayout, fasteners: Sequence[Fastener]) -> list[Placed]:
    thickness, seat = layout.metal.thickness, panel_frame(layout)
    power = {"power": f"{layout.profile.lamp.power:g}"}
    regulator = _control("regulator", Text("Power regulator for {power} W, 6 mm shaft", power), thickness, 0.06)
    timer = _control("timer", Text("Mechanical timer, 30 min, switching {power} W, 6 mm shaft", power), thickness, 0.08)
    grip = Prism(WORLD.shifted(n=10), rectangle(-3, -14, 3, 14), 9)
    knob = bought("knob", Text("Knob Ø32 for a 6 mm shaft"), PHENOLIC, [*turned(0, (10, 32, SHAFT)), grip], BLACK)
    lens = turned(-20, (20 + thickness, PILOT), (2.5, PILOT + 3))
    pilot = bought(
        "pilot-lamp", Text("Pilot lamp, mains voltage, for a Ø8 hole"), None, lens, (0.9, 0.2, 0.1, 1), 0.005
    )
    placed = [
        Placed(_panel(layout, fasteners), Unit.PANEL, seat.carrying(UPRIGHT.inverse())),
        Placed(pilot, Unit.PANEL, seat.shifted(v=PILOT_LEVEL), 45 * seat.normal),
    ]
    for part, level in ((regulator, POWER_LEVEL), (timer, TIMER_LEVEL)):
        placed.append(Placed(part, Unit.PANEL, seat.shifted(v=level)))
        placed.append(Placed(knob, Unit.PANEL, seat.shifted(v=level, n=thickness + 2), 45 * seat.normal))
    return placed


def electrical_fittings(layout: GrillLayout) -> list[Placed]:
    thickness, bore = layout.metal.thickness, 7.0
    ring = turned(-2, (2, GROMMET_HOLE + 4, bore), (thickness, GROMMET_HOLE, bore), (2, GROMMET_HOLE + 4, bore))
    title = Text("Cable entry for a Ø12 hole, with strain relief, heat-resistant")
    grommet = bought("cable-entry", title, SILICONE, ring, BLACK)
    stud = turned(-1, (1, 8), (thickness, EARTH_HOLE), (7, 8), (4, EARTH_HOLE))
    earth = bought("earth-stud", Text("Earth stud M4, with two nuts and a toothed washer"), STAINLESS, stud, STEEL_DARK)
    return [
        Placed(grommet, Unit.HOUSING, cable_entry(layout)),
        Placed(grommet, Unit.HOUSING, lamp_lead(layout)),
        Placed(earth, Unit.HOUSING, earth_stud(layout)),
    ]


def feet(layout: GrillLayout) -> list[Placed]:
    prisms = turned(0, (FOOT_WEB, 16, CLEARANCE_HOLE), (FOOT_HEIGHT - FOOT_WEB, 16, 7))
    foot = bought("foot", Text("Foot Ø16 × 18, screwed on"), SILICONE, prisms, BLACK)
    return [Placed(foot, Unit.HOUSING, Frame.along(place, -Z), -25 * Z) for place in foot_places(layout)]


def _panel(layout: GrillLayout, fasteners: Sequence[Fastener]) -> Part:
    """Modelled upright. The controls come out with it."""
    across, up = (layout.shell.right - layout.shell.half_chamber) / 2 - layout.stock.hole + 4.5, PANEL_HEIGHT / 2
    corners = UPRIGHT.point([(-across, -up), (across, -up), (across, up), (-across, up)])
    blank = Blank(layout.stock.body_bending, corners, UPRIGHT.normal)
    holes = (PILOT_LEVEL, PILOT), (POWER_LEVEL, BUSH), (TIMER_LEVEL, BUSH)
    blank.base.cut(UPRIGHT, *(Circle((0, level), diameter) for level, diameter in holes))
    to_upright = UPRIGHT.carrying(panel_frame(layout).inverse())
    drill(blank, [fastener.moved(to_upright) for fastener in fasteners if fastener.unit == Unit.PANEL])
    sizes = (Size("width", Measure.X), Size("height", Measure.Z))
    notes = (Text("Mark the upper knob for power and the lower one for time."),)
    return sheet_part("control-panel", Text("Control panel"), blank, sizes, notes, colour=(0.3, 0.32, 0.35, 1))


def _control(name: str, title: Text, panel: float, mass: float) -> Part:
    """A case behind the panel, held by a nut on its bush."""
    case = Prism(WORLD.shifted(n=-28), rectangle(-18, -18, 18, 18), 28)
    return bought(name, title, None, [case, *turned(0, (panel, BUSH), (2, BUSH + 4), (9, SHAFT))], BLACK, mass)
