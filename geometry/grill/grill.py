"""The whole appliance, around a solved reflector."""

from typing import Literal

import cadquery as cq

from cq_reflector.geometry.cassette.cassette import make_cassette
from cq_reflector.geometry.cassette.checks import check_assembly
from cq_reflector.geometry.cassette.emitter import emitter_mounts
from cq_reflector.geometry.cassette.product import product
from cq_reflector.geometry.grill.general_view import general_dimensions, general_notes
from cq_reflector.geometry.grill.joints import housing_fasteners
from cq_reflector.geometry.grill.layout import GrillLayout
from cq_reflector.geometry.grill.opening_up import exploded_units
from cq_reflector.geometry.grill.parts.cradle import cradle
from cq_reflector.geometry.grill.parts.door import door
from cq_reflector.geometry.grill.parts.fittings import controls, electrical_fittings, feet
from cq_reflector.geometry.grill.parts.grate import grate
from cq_reflector.geometry.grill.parts.guides import guides, rails
from cq_reflector.geometry.grill.parts.housing import back_cover, body, partition
from cq_reflector.geometry.grill.parts.pans import bottom_pan, drip_tray
from cq_reflector.geometry.model.parameters import SheetMetal, Tolerances
from cq_reflector.geometry.model.part import Assembly
from cq_reflector.geometry.model.placing import Placed, Unit, members
from cq_reflector.geometry.sheet_metal.fasteners import place_fasteners
from cq_reflector.solver.parameters import Variant
from cq_reflector.solver.profile.profile import Profile

Group = Literal["body", "grate", "emitter-mount"]


def build_grill(profile: Profile, sheet_metal: SheetMetal, tolerances: Tolerances) -> Assembly:
    """Every part in its place, checked. Raises `DesignError` for a grill that cannot be made."""
    layout = GrillLayout(profile, sheet_metal)
    instances = members(_placed_parts(layout, tolerances), exploded_units(layout))
    grill = Assembly(
        "grill",
        profile,
        tolerances,
        instances,
        general_dimensions(layout, instances),
        layout.chamber_volume,
        general_notes(layout),
        _warnings(layout),
    )
    check_assembly(grill)
    return grill


def group_shape(profile: Profile, sheet_metal: SheetMetal, group: Group) -> cq.Shape:
    """The body, the grate or both emitter mounts, where they sit in the grill, without building the rest."""
    layout = GrillLayout(profile, sheet_metal)
    if group == "body":
        return body(layout, housing_fasteners(layout)).solid
    if group == "grate":
        return grate(layout).solid
    return cq.Compound.makeCompound(
        mount.part.solid.moved(mount.frame.location) for mount in emitter_mounts(layout.cassette)
    )


def _placed_parts(layout: GrillLayout, tolerances: Tolerances) -> list[Placed]:
    """In the order of the parts list."""
    housing = housing_fasteners(layout)
    cassette = make_cassette(layout.cassette, tolerances, housing)
    cradle_parts, cradle_screws = (
        cradle(layout, layout.cradle, cassette.spacers, housing) if layout.cradle else ([], [])
    )
    door_parts, door_screws = door(layout)
    return [
        *cassette.mirrors,
        *cassette.lower_mirrors,
        *cassette.plates,
        *cradle_parts,
        *cassette.lamp,
        Placed(body(layout, housing), Unit.HOUSING),
        Placed(partition(layout, housing), Unit.HOUSING),
        Placed(back_cover(layout, housing), Unit.COVER),
        *bottom_pan(layout, housing),
        *rails(layout, housing),
        *guides(layout, housing),
        Placed(grate(layout), Unit.GRATE),
        Placed(drip_tray(layout), Unit.TRAY),
        *door_parts,
        *controls(layout, housing),
        *electrical_fittings(layout),
        *feet(layout),
        *place_fasteners([*housing, *door_screws, *cassette.screws, *cradle_screws]),
        Placed(product(layout.profile), Unit.PRODUCT),
    ]


def _warnings(layout: GrillLayout) -> tuple[str, ...]:
    if layout.from_end and layout.profile.reflector.variant != Variant.AXIAL_ACCESS:
        return (
            "The door is in the end wall: the end plates must hold the reflector's front edge, "
            "and leave no way out at the front for the grate with the product on it.",
        )
    return ()
