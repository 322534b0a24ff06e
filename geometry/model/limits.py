"""The limits of each dimension: the one place where the drawings and the STEP files get them."""

from dataclasses import replace
from difflib import get_close_matches

from cq_reflector.geometry.model.deviations import Limits, ToleranceClass, dimension_key, iso_2768_limits, parse_limits
from cq_reflector.geometry.model.parameters import GeneralTolerance, Tolerances
from cq_reflector.geometry.model.part import Assembly, Dimension, Fit, Part, Text
from cq_reflector.geometry.model.retired import is_retired
from cq_reflector.solver.errors import DesignError

__all__ = ["ASSEMBLY", "Limits", "check_overrides", "cutting_notes", "general_note", "limits_of"]

ASSEMBLY = "assembly"
"""The part name of the general view's dimensions."""
GENERAL_GRADE = 14
WELL_INSIDE = 0.25
"""A size is well inside its limits if it keeps this share of their span from both of them."""
GENERAL_LETTERS = {Fit.SHAFT: "h", Fit.HOLE: "H", Fit.SYMMETRIC: "js"}


def limits_of(part_name: str, dimension: Dimension, tolerances: Tolerances) -> Limits:
    """Return the dimension's limits from the design file, or else its own, or else the general ones."""
    if dimension.fit not in GENERAL_LETTERS:
        return Limits(0.0, 0.0, general=True)
    name = f"{part_name}.{dimension.name}"
    if name in tolerances.dimensions:
        stated = parse_limits(name, tolerances.dimensions[name])
        return stated if isinstance(stated, Limits) else stated.limits(dimension.value)
    if dimension.deviations:
        return Limits(*dimension.deviations)
    if tolerances.general != GeneralTolerance.IT14:
        return iso_2768_limits(_designation(tolerances), dimension.value)
    limits = ToleranceClass(GENERAL_LETTERS[dimension.fit], GENERAL_GRADE).limits(dimension.value)
    return replace(limits, general=bool(limits.label))


def general_note(tolerances: Tolerances) -> Text:
    if tolerances.general == GeneralTolerance.IT14:
        return Text("Limits not stated otherwise: H14, h14, ±IT14/2.")
    return Text("General tolerances: ISO 2768-{designation}.", {"designation": _designation(tolerances)})


def cutting_notes(part: Part, tolerances: Tolerances) -> list[Text]:
    """Return a note for each size at which a part that is cut exactly to its file would not lie well inside its limits.

    That happens only where the design file gives a size one-sided limits, such as h12.
    """
    notes = []
    for size in part.dimensions if part.flat else ():
        limits = limits_of(part.name, size, tolerances)
        from_stock = size.name == "thickness"
        if min(limits.upper, -limits.lower) < WELL_INSIDE * (limits.upper - limits.lower) and not from_stock:
            values = {"size": round(size.value, 2), "middle": round(size.value + (limits.upper + limits.lower) / 2, 2)}
            notes.append(
                Text("The cut file gives the size {size}. Make it {middle}, the middle of its limits.", values)
            )
    return notes


def check_overrides(assembly: Assembly) -> Assembly:
    """Refuse limits that no dimension of this assembly can take. Return it with a warning for each retired size."""
    owners = {ASSEMBLY: assembly.dimensions} | {inner.name: inner.dimensions for inner in assembly.subassemblies}
    owners |= {part.name: part.dimensions for part in assembly.parts}
    known = {f"{owner}.{size.name}": size for owner, sizes in owners.items() for size in sizes}
    toleranced = [name for name, size in known.items() if size.fit in GENERAL_LETTERS]
    warnings = list(assembly.warnings)
    for name in assembly.tolerances.dimensions:
        key = dimension_key(name)
        if is_retired(name):
            warnings.append(f"{key} is ignored, because this release no longer has that size. Remove it.")
            continue
        if name not in known:
            raise DesignError(key, "this assembly has no such dimension", _suggestion(name, toleranced))
        size = known[name]
        if name not in toleranced:
            raise DesignError(key, f"a {size.fit} size takes no limits", _suggestion(name, toleranced))
        if size.value + limits_of(name.removesuffix(f".{size.name}"), size, assembly.tolerances).lower <= 0:
            raise DesignError(
                key,
                f"the lower limit leaves nothing of {size.value:g} mm",
                f'Give less, such as "±{size.value / 10:.1g}"',
            )
    return replace(assembly, warnings=tuple(warnings))


def _designation(tolerances: Tolerances) -> str:
    return tolerances.general[-1]


def _suggestion(name: str, names: list[str]) -> str:
    """Return a remedy that gives the nearest name that takes limits, and the other names of its part."""
    if not names:
        return "Remove it"
    (nearest,) = get_close_matches(name.lower(), names, n=1, cutoff=0)
    owner = nearest.partition(".")[0]
    others = [other.partition(".")[2] for other in names if other.startswith(f"{owner}.") and other != nearest]
    return f'The nearest is "{nearest}"' + (f"; {owner} also has {', '.join(others)}" if others else "")
