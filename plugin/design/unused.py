"""Finds the keys that a design states although they have no effect in it."""

from collections.abc import Iterator

from cq_reflector.design.design import Design
from cq_reflector.design.schema import keys_of
from cq_reflector.geometry.model.parameters import HousingKind
from cq_reflector.solver.parameters import Shape, Variant
from cq_reflector.solver.profile.profile import Profile

_SAVED_WINDOW = 40
"""Every saved design of format 1 states this window, mm."""


def unused_keys(design: Design, profile: Profile) -> Iterator[str]:
    """Give a warning for each such key. A key at its default gets none, because a saved design states them all."""
    for name, keys, reason in _idle(design, profile):
        table = getattr(design, name)
        declared = keys_of(type(table))
        if stated := [f"{name}.{key}" for key in keys or declared if getattr(table, key) != declared[key].default]:
            yield f"{', '.join(stated)} {'is' if len(stated) == 1 else 'are'} not used, because {reason}."


def _idle(design: Design, profile: Profile) -> Iterator[tuple[str, list[str], str]]:
    """Give each table, those of its keys that have no effect, and the reason. An empty list stands for all keys."""
    product, reflector = profile.product, design.reflector
    if product.shape != Shape.OUTLINE:
        yield "product", ["convex"], "the product has no outline of your own"
    if reflector.variant != Variant.SIDE_ACCESS and reflector.window != _SAVED_WINDOW:
        yield "reflector", ["window"], 'only variant = "side-access" has a window'
    if not reflector.underside:
        yield "reflector", ["underside_start_radius"], "reflector.underside is false"
    if design.belt and design.workpiece:
        yield "workpiece", ["time"], "the belt's speed gives the time"
    if design.housing.kind == HousingKind.HEATER:
        no_cooking = "a heater has no cooking estimate"
        yield "housing", [key for key in keys_of(type(design.housing)) if key != "kind"], "a heater has no housing"
        yield "sheet_metal", ["bend_radius"], "a heater has no body, and its plates are bent to their own thickness"
        yield (
            "cost",
            ["life", "running_costs", "yearly_output", "yearly_hours", "energy_price"],
            "a heater cooks no food",
        )
        for_baking = ("density", "batch_mass") if design.baking else ()
        yield "cooking", [key for key in keys_of(type(design.cooking)) if key not in for_baking], no_cooking
        yield "requirements", ["cooking_time"], no_cooking
        if not design.tracing.grate_shadow:
            yield "grate", [], "a heater has no grate"
    elif design.cooking.start_temperature >= design.cooking.freezing_point:
        yield "cooking", ["water_share"], "the food is not frozen"
