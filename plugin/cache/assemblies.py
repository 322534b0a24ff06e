"""The assembly of a design, built once and shared by every call that needs it."""

from functools import lru_cache

from cq_reflector.cache.ratings import ratings_for
from cq_reflector.design.design import Design
from cq_reflector.errors import warn
from cq_reflector.geometry.cassette.cassette import build_cassette
from cq_reflector.geometry.grill.grill import build_grill
from cq_reflector.geometry.model.limits import check_overrides
from cq_reflector.geometry.model.parameters import Cutout, Housing, HousingKind, SheetMetal, Tolerances
from cq_reflector.geometry.model.part import Assembly
from cq_reflector.geometry.sheet_metal.cutouts import with_cutouts
from cq_reflector.solver.product.grate import Grate
from cq_reflector.solver.profile.profile import Profile


def shared_assembly(design: Design, profile: Profile) -> Assembly:
    """Return the cache's own grill or heater, whose solids must not be changed."""
    ratings = () if design.housing.kind == HousingKind.HEATER else tuple(ratings_for(design, profile).items())
    tables = design.sheet_metal, design.tolerances, design.housing, design.grate, design.cutouts
    assembly = _built(profile, *tables, ratings)
    warn(message for message in assembly.warnings if message not in profile.warnings)
    return assembly


@lru_cache(maxsize=4)
def _built(
    profile: Profile,
    metal: SheetMetal,
    tolerances: Tolerances,
    housing: Housing,
    grate: Grate,
    cutouts: tuple[Cutout, ...],
    ratings: tuple[tuple[str, float], ...],
) -> Assembly:
    if housing.kind == HousingKind.HEATER:
        plain = build_cassette(profile, metal, tolerances)
    else:
        plain = build_grill(profile, metal, tolerances, housing, grate, dict(ratings))
    assembly = with_cutouts(plain, cutouts)
    check_overrides(assembly)
    return assembly
