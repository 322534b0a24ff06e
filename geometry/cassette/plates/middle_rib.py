"""The ribs between the end plates of a long mirror. Each rides on the sheets, and the tie rods pass through it."""

from collections.abc import Sequence

from cq_reflector.geometry.cassette.holding import plate_cuts
from cq_reflector.geometry.cassette.layout import CassetteLayout
from cq_reflector.geometry.cassette.plates.places import ROD_PASSAGE, middle_rib_outline
from cq_reflector.geometry.model.frame import SECTION, WORLD, X
from cq_reflector.geometry.model.materials import MIRROR_MATERIALS
from cq_reflector.geometry.model.parameters import Tolerances
from cq_reflector.geometry.model.part import Measure, Text
from cq_reflector.geometry.model.placing import Placed, Unit
from cq_reflector.geometry.plane.contour import Circle, Point2
from cq_reflector.geometry.sheet_metal.blank import Blank
from cq_reflector.geometry.sheet_metal.making import POLISHED, Size, sheet_part
from cq_reflector.solver.heat.ribs import middle_ribs
from cq_reflector.solver.shell.deflection import rib_places


def placed_ribs(layout: CassetteLayout, tolerances: Tolerances, rods: Sequence[Point2]) -> list[Placed]:
    """Return the ribs, which divide the span evenly. Each has a passage for these `rods`. Most mirrors have none."""
    profile, thickness = layout.profile, layout.stock.plate
    if not (count := middle_ribs(profile)):
        return []
    outline, passages = middle_rib_outline(layout), [Circle(rod, ROD_PASSAGE) for rod in rods]
    ((for_sheets, slots), (_, holes), seats), notes = plate_cuts(
        layout, tolerances, profile.upper_sheets, outline, rods, passages
    )
    blank = Blank(layout.stock.plate_bending, SECTION.shifted(n=-thickness / 2).point(outline), X)
    for takes, rings in ((for_sheets, slots), (Text("Tie rod"), holes), seats):
        blank.base.cut(SECTION, *rings, takes=takes)
    sizes, material = (
        (Size("width", Measure.Y), Size("height", Measure.Z)),
        MIRROR_MATERIALS[profile.reflector.material],
    )
    part = sheet_part("middle-rib", Text("Middle rib"), blank, sizes, notes, material, POLISHED)
    return [Placed(part, Unit.CASSETTE, WORLD.shifted(x)) for x in rib_places(layout.plate_inner, count).tolist()]
