"""The public functions that give CadQuery objects. All are in mm, in the grill's own frame.

The origin is the middle of the lamp's axis, X runs along the lamp, Z is up and the front is −Y.
"""

from dataclasses import replace

import cadquery as cq

from cq_reflector.cache.assemblies import shared_assembly
from cq_reflector.cache.layouts import layout_for
from cq_reflector.cache.profiles import shared_profile
from cq_reflector.design.design import Design, given_design
from cq_reflector.design.schema import choose
from cq_reflector.editor import keeping_libraries
from cq_reflector.geometry.cassette.cassette import lamp_mounts
from cq_reflector.geometry.cassette.mirror import mirror_solid
from cq_reflector.geometry.cassette.spline import profile_wire
from cq_reflector.geometry.export.step import to_assembly
from cq_reflector.geometry.grill.grill import Group, group_shape
from cq_reflector.geometry.model.parameters import HousingKind
from cq_reflector.geometry.tool.stack import stacks
from cq_reflector.geometry.tool.tool import Tool
from cq_reflector.solver.errors import DesignError


@keeping_libraries()
def make_reflector(design: Design | None = None) -> cq.Workplane:
    """Return the mirror: one solid, or a compound with one for each sheet."""
    profile = shared_profile(given_design(design))
    solids = [mirror_solid(sheet, profile.length) for sheet in profile.sheets]
    return cq.Workplane(obj=solids[0] if len(solids) == 1 else cq.Compound.makeCompound(solids))


@keeping_libraries()
def make_profile_wire(design: Design | None = None, sheet: str | None = None) -> cq.Wire:
    """Return the mirror face's profile as an open wire in the plane X = 0. Where there are several sheets, name one."""
    sheets = {each.name: each for each in shared_profile(given_design(design)).sheets}
    if sheet is None and len(sheets) > 1:
        raise DesignError("sheet", f"this mirror has {len(sheets)} sheets", f"Name one of {', '.join(sheets)}")
    return profile_wire(sheets[choose("sheet", sheet or next(iter(sheets)), list(sheets))])


@keeping_libraries()
def make_tool(design: Design | None = None, sheet: str | None = None) -> cq.Workplane:
    """Return what the mirror is formed on, or only the named `sheet`. Several stacks stand side by side along X."""
    design = given_design(design)
    profile = shared_profile(design)
    sheets, stock = {each.name: each for each in profile.sheets}, design.forming.stock(profile.reflector)
    names = list(sheets) if sheet is None else [choose("sheet", sheet, list(sheets))]
    tools = [Tool(sheets[name], profile.length, stock) for name in names]
    for tool in tools:
        if not tool.forms:
            raise tool.refusal()
    return cq.Workplane(obj=stacks(tools))


@keeping_libraries()
def make_body(design: Design | None = None) -> cq.Workplane:
    """Return the box that holds the mirror, the grate and the tray. A heater has none."""
    return _group(given_design(design), "body")


@keeping_libraries()
def make_grate(design: Design | None = None) -> cq.Workplane:
    """Return the wire grate. A heater has none."""
    return _group(given_design(design), "grate")


@keeping_libraries()
def make_emitter_mount(design: Design | None = None) -> cq.Workplane:
    """Return the parts that locate the lamp from the end plates."""
    design = given_design(design)
    if any(cutout.part == "emitter-mount" for cutout in design.cutouts):
        return cq.Workplane(obj=cq.Compound.makeCompound(_from_assembly(design, "emitter-mount")))
    mounts = lamp_mounts(shared_profile(design), design.sheet_metal)
    return cq.Workplane(obj=cq.Compound.makeCompound(each.part.solid.moved(each.frame.location) for each in mounts))


@keeping_libraries()
def make_assembly(design: Design | None = None) -> cq.Assembly:
    """Return the whole grill with its product, or the heater. It is checked, and every part is named and coloured."""
    design = given_design(design)
    grill = shared_assembly(design, shared_profile(design))
    # Copies, so that moving or meshing them leaves the cache's solids as they are.
    copies = {part: replace(part, solid=part.solid.copy()) for part in grill.parts}
    return to_assembly(
        replace(grill, instances=tuple(replace(each, part=copies[each.part]) for each in grill.instances))
    )


def _group(design: Design, name: Group) -> cq.Workplane:
    """Return one part of the grill. Only a part with cutouts needs the whole grill to be built."""
    if design.housing.kind == HousingKind.HEATER:
        raise DesignError(
            "housing.kind", f"a heater has no {name}", 'Give "grill", or call make_assembly for the heater'
        )
    if any(cutout.part == name for cutout in design.cutouts):
        return cq.Workplane(obj=_from_assembly(design, name)[0])
    return cq.Workplane(obj=group_shape(layout_for(design, shared_profile(design)), name))


def _from_assembly(design: Design, name: str) -> list[cq.Shape]:
    """Return a copy of each piece of this part, in its place."""
    instances = shared_assembly(design, shared_profile(design)).instances
    return [each.solid.copy() for each in instances if each.part.name == name]
