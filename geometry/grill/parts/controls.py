"""The control panel, with the regulator, the timer, their knobs and the pilot lamp. Lengths are in mm."""

from collections.abc import Sequence

from cq_reflector.geometry.grill.layout import GrillLayout
from cq_reflector.geometry.grill.places import panel_frame
from cq_reflector.geometry.grill.sizes import CONTROL_CASE, PANEL_HEIGHT
from cq_reflector.geometry.model.circuit import Circuit
from cq_reflector.geometry.model.frame import UPRIGHT, WORLD, Frame
from cq_reflector.geometry.model.materials import PHENOLIC
from cq_reflector.geometry.model.part import Measure, Part, Text
from cq_reflector.geometry.model.placing import Placed, Unit
from cq_reflector.geometry.model.prism import Prism, turned
from cq_reflector.geometry.plane.contour import Circle, rectangle
from cq_reflector.geometry.sheet_metal.blank import Blank, Panel
from cq_reflector.geometry.sheet_metal.fasteners import Fastener, drill
from cq_reflector.geometry.sheet_metal.making import BLACK, Size, bought, sheet_part
from cq_reflector.geometry.sheet_metal.stock import EDGE_DISTANCE

BUSH, SHAFT, PILOT = 10.0, 6.0, 8.0
"""The diameters of a control's threaded bush, of its shaft, and of the pilot lamp's body."""
MOUNTING_ROOM = 0.3
"""How much larger than such a body its hole in the panel is."""
NUT_HEIGHT, NUT, SHAFT_LENGTH = 2.0, 14.0, 9.0
KNOB, KNOB_HEIGHT = 32.0, 10.0
GRIP_WIDTH, GRIP_LENGTH, GRIP_HEIGHT = 6.0, 28.0, 9.0
PILOT_DEPTH, LENS, LENS_HEIGHT = 20.0, 11.0, 2.5
PILOT_LEVEL, POWER_LEVEL, TIMER_LEVEL = 44.0, 12.0, -32.0
"""How far each of the three stands above the middle of the panel."""
REGULATOR_MASS, TIMER_MASS, PILOT_MASS = 0.06, 0.08, 0.005
"""Estimates, in kg."""
RED, GRAPHITE = (0.9, 0.2, 0.1, 1.0), (0.3, 0.32, 0.35, 1.0)
APART = 45.0
"""How far the knobs move off the panel in the exploded view."""
KNOB_NOTE = Text("Mark the upper knob for power and the lower one for time.")


def controls(layout: GrillLayout, circuit: Circuit, fasteners: Sequence[Fastener]) -> list[Placed]:
    """Return the controls on their panel. A casing carries them on its own front."""
    thickness, rated = layout.metal.thickness, circuit.switching | {"power": circuit.lamp_power}
    seat, unit = (
        (layout.casing.controls.shifted(n=-thickness), Unit.CASING)
        if layout.casing
        else (panel_frame(layout), Unit.PANEL)
    )
    title = Text("Power regulator, {voltage} V, {power} W, 6 mm shaft", rated)
    regulator = _control("regulator", title, thickness, REGULATOR_MASS)
    title = Text("Mechanical timer, 30 min, {voltage} V, {current} A, 6 mm shaft", rated)
    timer = _control("timer", title, thickness, TIMER_MASS)
    grip = rectangle(-GRIP_WIDTH / 2, -GRIP_LENGTH / 2, GRIP_WIDTH / 2, GRIP_LENGTH / 2)
    prisms = [*turned(0, (KNOB_HEIGHT, KNOB, SHAFT)), Prism(WORLD.shifted(n=KNOB_HEIGHT), grip, GRIP_HEIGHT)]
    knob = bought("knob", Text("Knob Ø32 for a 6 mm shaft"), PHENOLIC, prisms, BLACK)
    lens = turned(-PILOT_DEPTH, (PILOT_DEPTH + thickness, PILOT), (LENS_HEIGHT, LENS))
    pilot = bought("pilot-lamp", Text("Pilot lamp Ø8, {voltage} V", rated), None, lens, RED, PILOT_MASS)
    placed = [] if layout.casing else [Placed(_panel(layout, fasteners), unit, seat.carrying(UPRIGHT.inverse()))]
    placed.append(Placed(pilot, unit, seat.shifted(v=PILOT_LEVEL), APART * seat.normal))
    for part, level in ((regulator, POWER_LEVEL), (timer, TIMER_LEVEL)):
        placed.append(Placed(part, unit, seat.shifted(v=level)))
        placed.append(Placed(knob, unit, seat.shifted(v=level, n=thickness + NUT_HEIGHT), APART * seat.normal))
    return placed


def cut_for_controls(sheet: Panel, middle: Frame) -> None:
    """Cut the holes of the pilot lamp, the regulator and the timer."""
    holes = (PILOT_LEVEL, PILOT), (POWER_LEVEL, BUSH), (TIMER_LEVEL, BUSH)
    sheet.cut(middle, *(Circle((0, level), size + MOUNTING_ROOM) for level, size in holes), takes=Text("Controls"))


def _panel(layout: GrillLayout, fasteners: Sequence[Fastener]) -> Part:
    """Return the panel, modelled upright. The controls come out with it."""
    across, up = layout.shell.bay / 2 - layout.stock.hole + EDGE_DISTANCE, PANEL_HEIGHT / 2
    corners = UPRIGHT.point([(-across, -up), (across, -up), (across, up), (-across, up)])
    blank = Blank(layout.stock.body_bending, corners, UPRIGHT.normal)
    cut_for_controls(blank.base, UPRIGHT)
    to_upright = UPRIGHT.carrying(panel_frame(layout).inverse())
    drill(blank, [fastener.moved(to_upright) for fastener in fasteners if fastener.unit == Unit.PANEL])
    sizes = (Size("width", Measure.X), Size("height", Measure.Z))
    return sheet_part("control-panel", Text("Control panel"), blank, sizes, [KNOB_NOTE], colour=GRAPHITE)


def _control(name: str, title: Text, panel: float, mass: float) -> Part:
    """Return a case behind a panel of this thickness, which a nut on its bush holds."""
    half, depth = CONTROL_CASE[0] / 2, CONTROL_CASE[1]
    case = Prism(WORLD.shifted(n=-depth), rectangle(-half, -half, half, half), depth)
    spindle = turned(0, (panel, BUSH), (NUT_HEIGHT, NUT), (SHAFT_LENGTH, SHAFT))
    return bought(name, title, None, [case, *spindle], BLACK, mass)
