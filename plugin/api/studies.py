"""The public functions that trace light. They load CadQuery only for a CadQuery object, or to weigh the parts."""

from dataclasses import replace
from typing import Any

from cq_reflector.api.results import FoundTolerances, TraceResult, trace_result
from cq_reflector.cache.profiles import Progress, shared_profile, used_design
from cq_reflector.cache.use import running_for
from cq_reflector.design.design import Design, given_design
from cq_reflector.editor import keeping_libraries
from cq_reflector.errors import warn
from cq_reflector.output.acceptance import built_parts, check_buildable
from cq_reflector.solver.tracing.scene import scene_of


@keeping_libraries()
def trace(design: Design | None = None, mirror: object = None, progress: Progress = None) -> TraceResult:
    """Trace the real lamp, and give the flux on the product.

    `mirror` puts a mirror face of your own in place of ours. It is a CadQuery wire, a list of (Y, Z) points, or a DXF
    or CSV file, in mm and with the lamp's axis at the origin.
    """
    from cq_reflector.solver.tracing import trace as tracer

    design = given_design(design)
    if mirror is None:
        scene = scene_of(shared_profile(design, progress), design.grate)
    else:
        from cq_reflector.api.given_mirror import scene_with

        scene = scene_with(design, mirror)
    return trace_result(scene, design.tracing, tracer.trace(scene, design.tracing, progress))


@keeping_libraries()
def report(design: Design | None = None, mirror: object = None, progress: Progress = None) -> dict[str, Any]:
    """Give what `cq-reflector check --json` prints. With a `mirror` of your own, its result is under `given_mirror`."""
    from cq_reflector.reporting.data import make_report

    design = given_design(design)
    given = None if mirror is None else trace(design, mirror, progress)._trace
    profile = shared_profile(design, progress)
    check_buildable(design, profile)
    grill = built_parts(design, profile) if design.requirements.mass else None
    made = replace(make_report(used_design(design, profile), profile, grill, progress), given_mirror=given)
    warn(message for message in made.warnings if message not in profile.warnings)
    return made.as_dict()


@keeping_libraries()
def find_tolerances(design: Design | None = None, progress: Progress = None) -> FoundTolerances:
    """Find the widest tolerances with which 95 % of grills lose no more evenness than `tracing.allowed_loss`."""
    from cq_reflector.solver.quality.tolerance import widest_tolerances

    design = given_design(design)
    found = widest_tolerances(running_for(design, shared_profile(design, progress)).as_made, progress)
    return FoundTolerances(found.profile, found.lamp_position, found.nominal, found.floor, found.worst, found.own_loss)
