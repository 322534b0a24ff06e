"""The whole appliance, around a solved mirror."""

from typing import Literal

import cadquery as cq

from cq_reflector.geometry.cassette.cassette import Cassette, cassette_for
from cq_reflector.geometry.cassette.checks import check_assembly
from cq_reflector.geometry.cassette.product import product
from cq_reflector.geometry.grill.general_view import assembly_steps, general_dimensions, general_notes
from cq_reflector.geometry.grill.joints import housing_fasteners
from cq_reflector.geometry.grill.layout import GrillLayout, grill_layout
from cq_reflector.geometry.grill.opening_up import exploded_units
from cq_reflector.geometry.grill.parts.bay import bay
from cq_reflector.geometry.grill.parts.controls import controls
from cq_reflector.geometry.grill.parts.door import door, edge_trim
from cq_reflector.geometry.grill.parts.fittings import fittings
from cq_reflector.geometry.grill.parts.grate import grate
from cq_reflector.geometry.grill.parts.guides import guides, rails
from cq_reflector.geometry.grill.parts.housing import back_cover, body, lamp_plugs
from cq_reflector.geometry.grill.parts.pan import bottom_pan
from cq_reflector.geometry.grill.parts.tray import drip_tray
from cq_reflector.geometry.grill.sizes import LATCH_WIDTH, TRIM_LIP
from cq_reflector.geometry.model.parameters import Housing, SheetMetal, Tolerances
from cq_reflector.geometry.model.part import Assembly
from cq_reflector.geometry.model.placing import Placed, Unit, members
from cq_reflector.geometry.sheet_metal.fasteners import Fastener, place_fasteners
from cq_reflector.solver.product.grate import Grate
from cq_reflector.solver.profile.profile import Profile

Group = Literal["body", "grate"]


def build_grill(
    profile: Profile,
    sheet_metal: SheetMetal,
    tolerances: Tolerances,
    housing: Housing | None = None,
    wires: Grate | None = None,
) -> Assembly:
    """Return every part in its place, checked. Raises `DesignError` for a grill that cannot be made."""
    layout = grill_layout(profile, sheet_metal, tolerances, housing or Housing(), wires or Grate())
    fasteners = housing_fasteners(layout)
    cassette = cassette_for(profile, sheet_metal, tolerances, fasteners, layout.cradle)
    instances = members(_placed_parts(layout, cassette, fasteners), exploded_units(layout))
    inner = cassette.assembly(instances)
    grill = Assembly(
        "grill",
        profile,
        tolerances,
        instances,
        general_dimensions(layout, instances),
        layout.chamber_volume,
        general_notes(layout),
        inner.warnings,
        steps=assembly_steps(layout),
        subassemblies=(inner,),
        doubtful_sizes=inner.doubtful_sizes,
    )
    check_assembly(grill)
    return grill


def group_shape(layout: GrillLayout, group: Group) -> cq.Shape:
    """Return the body or the grate where it sits in the grill, without building the rest."""
    return (body(layout, housing_fasteners(layout)) if group == "body" else grate(layout)).solid


def _placed_parts(layout: GrillLayout, cassette: Cassette, fasteners: list[Fastener]) -> list[Placed]:
    """Return the parts in the order of the parts list."""
    door_parts, door_screws = door(layout, fasteners)
    return [
        *cassette.placed,
        Placed(body(layout, fasteners), Unit.HOUSING),
        *bay(layout, fasteners),
        Placed(back_cover(layout, fasteners), Unit.COVER),
        *bottom_pan(layout, fasteners),
        *rails(layout, fasteners),
        *guides(layout, fasteners),
        Placed(grate(layout), Unit.GRATE),
        *drip_tray(layout),
        *door_parts,
        # The latch of the bottom pan lies against the front, just under the doorway.
        edge_trim(layout.opening, layout.metal.thickness, 0 if layout.from_end else LATCH_WIDTH + 2 * TRIM_LIP),
        *lamp_plugs(layout),
        *controls(layout, fasteners),
        *fittings(layout),
        *place_fasteners([*fasteners, *door_screws, *cassette.screws]),
        Placed(product(layout.profile), Unit.PRODUCT),
    ]
