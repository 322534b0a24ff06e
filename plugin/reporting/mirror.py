"""The report's section on the mirror as a part: its sheets, its sizes, and the user's own mirror beside it."""

from cq_reflector.geometry.model.parameters import HousingKind
from cq_reflector.reporting.entries import entry, group, listing, taken_from
from cq_reflector.reporting.optics import CELLS, FLUX
from cq_reflector.solver.profile.arrangement import front_clearance, size_of
from cq_reflector.solver.profile.end_mirrors import cassette_size, largest_product, loads_from_end
from cq_reflector.solver.profile.feasibility import glass_room

_SIZES = (
    entry("variant", "How the mirror is divided into sheets.", lambda profile: str(profile.reflector.variant)),
    entry("method", "Whether the profile is analytic or tailored.", lambda profile: str(profile.reflector.method)),
    entry("material", "The metal of the mirror.", lambda profile: str(profile.reflector.material)),
    entry("reflectance", "The share of the light that the mirror face reflects.", lambda profile: profile.reflectance),
    entry("length_mm", "The length of the mirror, along the lamp.", lambda profile: profile.length),
    entry("thickness_mm", "The thickness of the sheets.", lambda profile: profile.reflector.thickness),
    entry(
        "blank_width_mm",
        "The width of the flat blanks above the grate, added together.",
        lambda profile: round(profile.blank_width, 4),
    ),
    entry(
        "overall_width_mm",
        "The width of the formed mirror, from the front to the back.",
        lambda profile: size_of(profile.upper_sheets, "overall_width"),
    ),
    entry(
        "start_radius_mm",
        "The distance from the lamp's axis to the point where the profile starts.",
        lambda profile: profile.start_radius,
    ),
    entry(
        "opening_mm",
        "The value of `reflector.opening` that was used. It is null if the variant does not use it.",
        lambda profile: profile.reflector.opening,
    ),
    entry(
        "glass_clearance_mm",
        "The smallest gap between the lamp's glass and a sheet.",
        lambda profile: glass_room(profile.sheets, profile.lamp),
    ),
    entry(
        "front_clearance_mm",
        "The height of the mirror's front edge above the grate.",
        lambda profile: front_clearance(profile.upper_sheets, profile.lamp.height),
    ),
)

ENTRIES = (
    group(
        "reflector",
        "The mirror.",
        *taken_from(lambda optics: optics.subject.profile, *_SIZES),
        listing(
            "sheets",
            "The sheets of the mirror, with those below the grate.",
            *taken_from(
                lambda pair: pair[0],
                entry("name", "The name of the part.", lambda sheet: sheet.name),
                entry("blank_width_mm", "The width of its flat blank.", lambda sheet: round(sheet.blank_width, 4)),
                entry("control_points", "The number of control points of its spline.", lambda sheet: len(sheet.face.c)),
            ),
            entry("bends", "The number of bends, if it is made on a press brake.", lambda pair: len(pair[1].angles)),
            of=lambda optics: zip(optics.subject.profile.sheets, optics.facets, strict=True),
        ),
    ),
    group(
        "cassette",
        "The size of the cassette, with its end plates.",
        entry("width_mm", "The size that `reflector.max_width` limits.", lambda size: size[0]),
        entry("height_mm", "The size that `reflector.max_height` limits.", lambda size: size[1]),
        of=lambda optics: cassette_size(optics.subject.profile),
    ),
    group(
        "largest_product",
        "The largest product that goes in, at the stated placement. It is null for a heater.",
        entry("width_mm", "Its width.", lambda profile: round(largest_product(profile)[0], 1)),
        entry("height_mm", "Its height.", lambda profile: round(largest_product(profile)[1], 1)),
        entry("loaded_from", "`front` or `end`.", lambda profile: "end" if loads_from_end(profile) else "front"),
        of=lambda optics: optics.subject.profile if optics.subject.design.housing.kind == HousingKind.GRILL else None,
    ),
)
"""The keys of report.json that are read from an `Optics`, which knows how the sheets are bent."""

GIVEN = group(
    "given_mirror",
    "The top of the product under your own mirror. It is null unless you give one, as with `check --mirror`.",
    *taken_from(lambda traced: traced.top, *FLUX, CELLS),
    entry("product_w", "The power that reaches the product.", lambda traced: traced.budget.product),
)
"""The key of report.json that is read from the `Trace` of the user's mirror."""
