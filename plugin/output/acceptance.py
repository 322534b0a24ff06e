"""Lets `check` refuse what `build` would refuse, without building more than it must."""

from typing import TYPE_CHECKING

from cq_reflector.design.design import Design
from cq_reflector.drawings.parameters import MAX_CHARACTERS
from cq_reflector.errors import require_cadquery
from cq_reflector.geometry.model.parameters import HousingKind, SheetMetal
from cq_reflector.solver.product.grate import Grate
from cq_reflector.solver.profile.profile import Profile
from cq_reflector.solver.sizing.passage import crowds_passage

if TYPE_CHECKING:
    from cq_reflector.geometry.model.part import Assembly


def check_buildable(design: Design, profile: Profile) -> None:
    """Raise the `DesignError` that a build would. The parts are built only for keys that nothing else can judge."""
    drawing = design.drawing
    if drawing.template or drawing.logo or not all(getattr(drawing, key).isascii() for key in MAX_CHARACTERS):
        from cq_reflector.output.inputs import read_inputs  # It loads ezdxf and a font, which takes a quarter second.

        read_inputs(drawing, is_drawn=True)
    if drawing.previous or any(last.letter != drawing.revision for last in design.release.revisions[-1:]):
        require_cadquery()
        from cq_reflector.output.revision import Previous, with_marks

        if drawing.previous:
            Previous.of(drawing)
        else:
            with_marks(design, profile)
    if design.housing.kind == HousingKind.GRILL:
        design.grate.check_carries(design.product.length)
    if _needs_parts(design) or crowds_passage(profile):
        built_parts(design, profile)


def built_parts(design: Design, profile: Profile) -> "Assembly":
    """Return the design's assembly. CadQuery is loaded only now."""
    require_cadquery()
    from cq_reflector.cache.assemblies import shared_assembly

    return shared_assembly(design, profile)


def _needs_parts(design: Design) -> bool:
    is_own = design.cutouts or design.tolerances.dimensions or design.reflector.fragments
    if is_own or (design.sheet_metal, design.grate) != (SheetMetal(), Grate()):
        return True
    return design.housing.kind == HousingKind.HEATER and design.reflector.underside
