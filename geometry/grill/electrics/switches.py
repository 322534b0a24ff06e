"""The switches that guard the cook and the grill: the thermal cut-outs, the door switch and the fan's thermostat.

Lengths are in mm, and the masses are estimates in kg.
"""

from cq_reflector.geometry.cassette.lamps.lamp import IVORY
from cq_reflector.geometry.grill.electrics import places
from cq_reflector.geometry.grill.electrics.joints import SWITCH_BRACKET, SWITCH_HOLES, SWITCH_RISE
from cq_reflector.geometry.grill.joints import CUT_OUT_BRACKET
from cq_reflector.geometry.grill.layout import GrillLayout
from cq_reflector.geometry.grill.places import cut_out
from cq_reflector.geometry.grill.sizes import CUT_OUT_HOLES, FASTENER, TRIM
from cq_reflector.geometry.model.circuit import Circuit
from cq_reflector.geometry.model.frame import WORLD, X, Z
from cq_reflector.geometry.model.part import Part, Text
from cq_reflector.geometry.model.placing import Placed, Unit
from cq_reflector.geometry.model.prism import Prism, turned
from cq_reflector.geometry.plane.contour import Circle, rectangle
from cq_reflector.geometry.sheet_metal.hardware import RIVET_HOLE
from cq_reflector.geometry.sheet_metal.making import bought

THERMOSTAT = (14.0, 16.0)
"""The height and the diameter of a thermostat's ceramic case, with any reset button."""
BRACKET_RIM = 1.0
"""How far its bracket stands out beside that case."""
FAN_STARTS = 50.0
"""The temperature of the chamber's roof from which the fan runs, °C."""
SWITCH_WIDTH, SWITCH_DEPTH, SWITCH_HANG = 14.0, 19.0, 12.0
"""The width and the depth of the door switch's case, and how far it hangs into the doorway."""
PLUNGER = 4.0
THERMOSTAT_MASS, SWITCH_MASS = 0.01, 0.02
APART = 40.0


def switches(layout: GrillLayout, circuit: Circuit) -> list[Placed]:
    placed = [
        Placed(_cut_out("thermal-cut-out", circuit), Unit.HOUSING, cut_out(layout), 3 * layout.shell.bay * X),
        Placed(_door_switch(layout.metal.thickness, circuit), layout.outer_unit, places.door_switch(layout), APART * Z),
    ]
    if layout.casing:
        values = circuit.switching | {"start": f"{FAN_STARTS:g}", "holes": f"{CUT_OUT_HOLES:g}"}
        title = Text("Thermostat, closes at {start} °C, {voltage} V, holes {holes} apart", values)
        placed += [
            Placed(_cut_out("casing-cut-out", circuit), Unit.HOUSING, places.bay_cut_out(layout), APART * X),
            Placed(_thermostat("casing-fan-switch", title), Unit.HOUSING, places.fan_switch(layout), APART * Z),
        ]
    return placed


def riveted_plate(apart: float, width: float, thickness: float, at: float = 0.0, level: float = 0.0) -> Prism:
    """Return the bracket of a bought part, from the depth `at` on. Its two holes are `apart`, at v = `level`."""
    half = apart / 2 + FASTENER + BRACKET_RIM
    holes = tuple(Circle((sign * apart / 2, level), RIVET_HOLE) for sign in (-1, 1))
    return Prism(WORLD.shifted(n=at), rectangle(-half, level - width / 2, half, level + width / 2), thickness, holes)


def _cut_out(name: str, circuit: Circuit) -> Part:
    title = Text(
        "Thermal cut-out, manual reset, opens at {rating} °C, {voltage} V, {current} A, holes {holes} apart",
        circuit.switching | {"rating": f"{circuit.ratings[name]:g}", "holes": f"{CUT_OUT_HOLES:g}"},
    )
    return _thermostat(name, title)


def _thermostat(name: str, title: Text) -> Part:
    bracket = riveted_plate(CUT_OUT_HOLES, THERMOSTAT[1] + 2 * BRACKET_RIM, CUT_OUT_BRACKET)
    return bought(name, title, None, [bracket, *turned(CUT_OUT_BRACKET, THERMOSTAT)], IVORY, THERMOSTAT_MASS)


def _door_switch(sheet: float, circuit: Circuit) -> Part:
    """Return a switch that hangs behind the lintel, with its plunger pressed in by the closed pane."""
    face, half = -sheet - SWITCH_BRACKET, SWITCH_WIDTH / 2
    bracket = riveted_plate(SWITCH_HOLES, SWITCH_WIDTH, SWITCH_BRACKET, face, SWITCH_RISE)
    case = Prism(WORLD.shifted(n=face - SWITCH_DEPTH), rectangle(-half, -SWITCH_HANG, half, SWITCH_RISE), SWITCH_DEPTH)
    plunger = turned(face, (TRIM - face, PLUNGER), frame=WORLD.shifted(v=PLUNGER - SWITCH_HANG))
    title = Text(
        "Door switch with a plunger, two poles, {voltage} V, {current} A, on a bracket",
        circuit.switching,
    )
    return bought("door-switch", title, None, [bracket, case, *plunger], IVORY, SWITCH_MASS)
