"""The whole appliance, around a solved mirror."""

from dataclasses import replace
from typing import Literal

import cadquery as cq

from cq_reflector.geometry.cassette.cassette import Cassette, cassette_for
from cq_reflector.geometry.cassette.checks import check_assembly
from cq_reflector.geometry.cassette.product import product
from cq_reflector.geometry.grill.casing.joints import casing_fasteners
from cq_reflector.geometry.grill.casing.parts import casing_parts
from cq_reflector.geometry.grill.electrics.joints import electric_fasteners
from cq_reflector.geometry.grill.electrics.switches import switches
from cq_reflector.geometry.grill.electrics.wiring import wiring
from cq_reflector.geometry.grill.estimates import enclosure_of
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
from cq_reflector.geometry.model.circuit import Circuit
from cq_reflector.geometry.model.parameters import Housing, SheetMetal, Tolerances
from cq_reflector.geometry.model.part import Assembly, Text
from cq_reflector.geometry.model.placing import Placed, Unit, members
from cq_reflector.geometry.sheet_metal.fasteners import Fastener, place_fasteners
from cq_reflector.solver.heat.loads import ideal_loads
from cq_reflector.solver.heat.parts import HeatModel
from cq_reflector.solver.heat.ratings import CASING_PARTS, GRILL_PARTS, Ratings, choose_ratings
from cq_reflector.solver.product.grate import Grate
from cq_reflector.solver.profile.profile import Profile

Group = Literal["body", "grate"]


def build_grill(
    profile: Profile,
    sheet_metal: SheetMetal,
    tolerances: Tolerances,
    housing: Housing | None = None,
    wires: Grate | None = None,
    ratings: Ratings | None = None,
) -> Assembly:
    """Return every part in its place, checked. Raises `DesignError` for a grill that cannot be made.

    Without `ratings`, the bought parts are chosen for the heat of the ideal light.
    """
    layout = grill_layout(profile, sheet_metal, tolerances, housing or Housing(), wires or Grate())
    ratings = ratings or choose_ratings(HeatModel(profile, enclosure_of(layout)), ideal_loads(profile))
    circuit = Circuit(profile.lamp, len(layout.casing.fans) if layout.casing else 0, ratings)
    fasteners = _fasteners(layout)
    cassette = cassette_for(profile, sheet_metal, tolerances, fasteners, layout.cradle)
    instances = members(_rated(_placed_parts(layout, cassette, circuit, fasteners), ratings), exploded_units(layout))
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
        circuit=circuit,
    )
    check_assembly(grill)
    return grill


def group_shape(layout: GrillLayout, group: Group) -> cq.Shape:
    """Return the body or the grate where it sits in the grill, without building the rest."""
    return (body(layout, _fasteners(layout)) if group == "body" else grate(layout)).solid


def _fasteners(layout: GrillLayout) -> list[Fastener]:
    outer = casing_fasteners(layout.casing, layout.stacks) if layout.casing else []
    return [*housing_fasteners(layout), *electric_fasteners(layout), *outer]


def _rated(placed: list[Placed], ratings: Ratings) -> list[Placed]:
    """Return the same, with its rating in the title of each bought part that heat can harm."""
    names = {each.name for each in (*GRILL_PARTS, *CASING_PARTS)}
    rated = {
        part: replace(part, title=Text("{part}, for {rating} °C", {"part": part.title, "rating": ratings[part.name]}))
        for part in {each.part for each in placed}
        if part.name in names
    }
    return [replace(each, part=rated.get(each.part, each.part)) for each in placed]


def _placed_parts(layout: GrillLayout, cassette: Cassette, circuit: Circuit, fasteners: list[Fastener]) -> list[Placed]:
    """Return the parts in the order of the parts list."""
    (door_parts, door_screws), plugs = door(layout, fasteners), lamp_plugs(layout)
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
        *plugs,
        *casing_parts(layout, circuit, fasteners, plugs),
        *controls(layout, circuit, fasteners),
        *switches(layout, circuit),
        *wiring(layout, circuit, fasteners),
        *fittings(layout),
        *place_fasteners([*fasteners, *door_screws, *cassette.screws]),
        Placed(product(layout.profile), Unit.PRODUCT),
    ]
