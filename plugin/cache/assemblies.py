"""The assembly of a design, built once and shared by every call that needs it."""

from functools import lru_cache

from cq_reflector.design.design import Design
from cq_reflector.errors import warn
from cq_reflector.geometry.grill.grill import build_grill
from cq_reflector.geometry.model.limits import check_overrides
from cq_reflector.geometry.model.parameters import SheetMetal, Tolerances
from cq_reflector.geometry.model.part import Assembly
from cq_reflector.solver.profile.profile import Profile


def shared_assembly(design: Design, profile: Profile) -> Assembly:
    """The cache's own grill, whose solids must not be changed."""
    grill = _built(profile, design.sheet_metal, design.tolerances)
    warn(message for message in grill.warnings if message not in profile.warnings)
    return grill


@lru_cache(maxsize=4)
def _built(profile: Profile, sheet_metal: SheetMetal, tolerances: Tolerances) -> Assembly:
    grill = build_grill(profile, sheet_metal, tolerances)
    check_overrides(grill)
    return grill
