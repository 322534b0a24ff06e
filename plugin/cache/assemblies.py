"""The assembly of a design, built once and shared by every call that needs it."""

from functools import lru_cache

from cq_reflector.design.design import Design
from cq_reflector.errors import warn
from cq_reflector.geometry.cassette.cassette import build_cassette
from cq_reflector.geometry.grill.grill import build_grill
from cq_reflector.geometry.model.limits import check_overrides
from cq_reflector.geometry.model.parameters import Cutout, Housing, HousingKind, SheetMetal, Tolerances
from cq_reflector.geometry.model.part import Assembly
from cq_reflector.geometry.sheet_metal.cutouts import with_cutouts
from cq_reflector.solver.profile.profile import Profile


def shared_assembly(design: Design, profile: Profile) -> Assembly:
    """Return the cache's own grill or heater, whose solids must not be changed."""
    assembly = _built(profile, design.sheet_metal, design.tolerances, design.housing, design.cutouts)
    warn(message for message in assembly.warnings if message not in profile.warnings)
    return assembly


@lru_cache(maxsize=4)
def _built(
    profile: Profile, metal: SheetMetal, tolerances: Tolerances, housing: Housing, cutouts: tuple[Cutout, ...]
) -> Assembly:
    build = build_cassette if housing.kind == HousingKind.HEATER else build_grill
    assembly = with_cutouts(build(profile, metal, tolerances), cutouts)
    check_overrides(assembly)
    return assembly
