"""The lamp, its holders, and the mounts that locate them from the end plates."""

import math
from dataclasses import replace

from cq_reflector.geometry.cassette.layout import CassetteLayout
from cq_reflector.geometry.model.frame import SECTION, WORLD, X, Z, half_turn, vector
from cq_reflector.geometry.model.materials import CERAMIC
from cq_reflector.geometry.model.part import Dimension, Fit, Measure, Part, Text
from cq_reflector.geometry.model.placing import Placed, Unit
from cq_reflector.geometry.model.prism import turned
from cq_reflector.geometry.plane.contour import Circle
from cq_reflector.geometry.sheet_metal.blank import Blank
from cq_reflector.geometry.sheet_metal.fasteners import Fastener, Kind, drill
from cq_reflector.geometry.sheet_metal.making import Size, bought, sheet_part
from cq_reflector.solver.profile.end_mirrors import HOLDER_GRIP, HOLDER_WALL, sheets_top

MOUNT_HALF_WIDTH = 11.0
SCREW_OFFSET = 6.5
SPIGOT = 8.0
QUARTZ_PER_AREA = 2200e-9
"""The mass of a quartz wall 1 mm thick, kg/mm²."""
APART = 50 * X


def mount_screws(layout: CassetteLayout) -> list[Fastener]:
    """At +X."""
    thickness = layout.stock.mount_bending.thickness
    x, z = layout.plate_outer + thickness, mount_arm(layout) + SCREW_OFFSET
    layers = (thickness, layout.stock.plate)
    return [
        Fastener(Kind.TAPPING_SCREW, vector((x, y, z)), -X, layers, Unit.CASSETTE, apart=APART)
        for y in (-SCREW_OFFSET, SCREW_OFFSET)
    ]


def emitter_mounts(layout: CassetteLayout) -> list[Placed]:
    mount = _mount(layout)
    return [Placed(mount, Unit.CASSETTE, half_turn(), -APART), Placed(mount, Unit.CASSETTE, WORLD, APART)]


def lamp_and_holders(layout: CassetteLayout) -> list[Placed]:
    lamp, thickness = layout.profile.lamp, layout.stock.mount_bending.thickness
    size = {"diameter": f"{lamp.tube_diameter:g}", "length": f"{lamp.tube_length:g}"}
    title = Text(
        "Quartz infrared lamp, {power} W, tube Ø{diameter} × {length}, filament {filament} long",
        {**size, "power": f"{lamp.power:g}", "filament": f"{lamp.filament_length:g}"},
    )
    glass = turned(-lamp.tube_length / 2, (lamp.tube_length, lamp.tube_diameter), frame=SECTION)
    mass = math.pi * lamp.tube_diameter * lamp.tube_length * QUARTZ_PER_AREA
    tube = bought("lamp", title, None, glass, (1.0, 0.5, 0.15, 1.0), round(mass, 3))

    outer, stem = lamp.tube_diameter + 2 * HOLDER_WALL, layout.mount_leg - lamp.tube_length / 2
    socket, collar, nut = (HOLDER_GRIP, outer, lamp.tube_diameter), (2, max(outer, SPIGOT + 2)), (4, SPIGOT + 4)
    start = lamp.tube_length / 2 - HOLDER_GRIP
    prisms = turned(start, socket, (stem - 2, outer), collar, (thickness, SPIGOT), nut, frame=SECTION)
    title = Text(
        "Lamp holder with a sprung contact, for a Ø{diameter} tube, {reach} from its end to a Ø8 fixing hole",
        {"diameter": size["diameter"], "reach": f"{stem:g}"},
    )
    holder = bought("lamp-holder", title, CERAMIC, prisms, (0.93, 0.9, 0.82, 1.0))
    return [
        Placed(tube, Unit.CASSETTE, apart=-35 * Z),
        Placed(holder, Unit.CASSETTE, half_turn(), -APART),
        Placed(holder, Unit.CASSETTE, WORLD, APART),
    ]


def mount_arm(layout: CassetteLayout) -> float:
    """Z of the underside of the mount's arm, which passes over the ends of the sheets."""
    return max(sheets_top(layout.profile) + 2, 0.0)


def _mount(layout: CassetteLayout) -> Part:
    """A Z at +X, drawn on the face that lies on the plate and under the arm."""
    y, arm, foot, leg = MOUNT_HALF_WIDTH, mount_arm(layout), layout.plate_outer, layout.mount_leg
    top = arm + SCREW_OFFSET + 4.5
    blank = Blank(layout.stock.mount_bending, [(foot, -y, arm), (foot, y, arm), (foot, y, top), (foot, -y, top)], X)
    reach = blank.flange(blank.base, (foot, -y, arm), (foot, y, arm), X * (leg - foot))
    blank.flange(reach, (leg, -y, arm), (leg, y, arm), -Z * (arm + 9)).cut(SECTION, Circle((0, 0), SPIGOT))
    drill(blank, mount_screws(layout))
    sizes = (
        Size("width", Measure.Y),
        Size("height", Measure.Z),
        Size("reach", Measure.X, foot, leg, Fit.SYMMETRIC),
        Size("foot", Measure.Z, low=arm),
    )
    part = sheet_part("emitter-mount", Text("Emitter mount"), blank, sizes)
    bore = Dimension("holder-hole", Measure.DIAMETER, (leg, 0, 0), (leg, SPIGOT / 2, 0), Fit.HOLE, (1, 0, 0))
    return replace(part, dimensions=(*part.dimensions, bore))
