"""The mirror sheets as parts, modelled where they sit in the cassette.

Datum A is the line of the long edge at which a sheet starts, and datum B its end face at −X. The other long edge is no
datum: the blank's own tolerance is wider than the profile zone, and all of it falls there.
"""

import math
from dataclasses import replace

import cadquery as cq
import numpy as np
from scipy.interpolate import BSpline, PPoly

from cq_reflector.geometry.cassette.forming import forming_of
from cq_reflector.geometry.cassette.layout import blank_tolerance
from cq_reflector.geometry.cassette.spline import extruded_face, slab
from cq_reflector.geometry.model.limits import limits_of
from cq_reflector.geometry.model.materials import MIRROR_MATERIALS
from cq_reflector.geometry.model.parameters import Tolerances
from cq_reflector.geometry.model.part import (
    EDGE_DATUM,
    Characteristic,
    Datum,
    Dimension,
    Finish,
    Fit,
    FlatPattern,
    Forming,
    GeometricTolerance,
    Measure,
    Part,
    Point3,
    Source,
    Text,
)
from cq_reflector.geometry.plane.contour import rectangle
from cq_reflector.geometry.tool.stack import UNDERCUT
from cq_reflector.geometry.tool.tool import Tool
from cq_reflector.solver.arrays import Array
from cq_reflector.solver.forming.layer import middle_layer
from cq_reflector.solver.forming.springback import FlatSheet
from cq_reflector.solver.forming.strength import free_size, sprung_error
from cq_reflector.solver.heat.ribs import ribs_on
from cq_reflector.solver.parameters import Back, Method
from cq_reflector.solver.profile.end_mirrors import plate_position
from cq_reflector.solver.profile.profile import Profile, Sheet
from cq_reflector.solver.quality.facets import LEAST_PITCH
from cq_reflector.solver.quality.waviness import WAVE_SPAN, waviness_limit

END_DATUM = "B"
COLOUR = (0.86, 0.88, 0.92, 1.0)
ROUGHNESS = 0.05
"""Ra of the polished face, µm. At a twentieth of the lamp's peak wavelength, the face reflects like a mirror."""
ROUNDING = 0.1
"""The step to which the place of a bend line is rounded, mm."""
PAINT_TEMPERATURE = 600.0
"""Silicone paints for stoves are commonly rated for this, °C."""
BARE_BESIDE_PLATE = 3.0
"""The paint ends this far from a plate, so that the sheet slides in its slot, mm."""
SECTION_AXES = (Measure.Y, Measure.Z)
MIRROR_STOCK = Text(
    "Use mirror-finish sheet, within the mill's own limits of thickness. Do not grind it. "
    "Keep the film on the inner face until assembly."
)


def mirror_solid(sheet: Sheet, length: float) -> cq.Solid:
    """Return the sheet as two splines and two lines, extruded along X and centred on the lamp."""
    return slab(extruded_face(sheet.face, length), extruded_face(sheet.back, length))


def mirror_parts(profile: Profile, tolerances: Tolerances) -> tuple[Part, ...]:
    """Return one part for each of `profile.sheets`, in their order."""
    return tuple(_mirror_part(profile, sheet, tolerances) for sheet in profile.sheets)


def _mirror_part(profile: Profile, sheet: Sheet, tolerances: Tolerances) -> Part:
    length, width = profile.length, round(sheet.blank_width, 2)
    forming = forming_of(sheet, length, tolerances.profile)
    start, middle = _through(sheet, 0), _through(sheet, 0.5)
    dimensions = (
        _held(Dimension("length", Measure.X, _at(-length / 2, start[0]), _at(length / 2, start[0])), tolerances),
        _held(Dimension("blank-width", Measure.Y, (0.0, 0.0, 0.0), (0.0, width, 0.0), on_flat=True), tolerances),
        *_thickness(sheet, -length / 2, tolerances),
        *_overall_sizes(sheet, -length / 2),
    )
    return Part(
        name=sheet.name,
        title=_title(profile, sheet),
        source=Source.MADE,
        material=MIRROR_MATERIALS[profile.reflector.material],
        solid=mirror_solid(sheet, length),
        colour=COLOUR,
        dimensions=dimensions,
        datums=(
            Datum(EDGE_DATUM, _at(0, start.mean(axis=0))),
            Datum(END_DATUM, _at(-length / 2, _through(sheet, 0.25).mean(axis=0))),
        ),
        geometric_tolerances=(
            GeometricTolerance(
                Characteristic.SURFACE_PROFILE,
                tolerances.profile,
                _at(0, middle[0]),
                (EDGE_DATUM, END_DATUM),
                _conditions(profile, sheet),
            ),
        ),
        finishes=(Finish(ROUGHNESS, _at(0, _through(sheet, 0.7)[0])),),
        notes=_notes(profile, forming, tolerances),
        flat=FlatPattern(sheet.thickness, rectangle(0, 0, length, width)),
        forming=forming,
    )


def _held(size: Dimension, tolerances: Tolerances) -> Dimension:
    """Return a size of the blank. It gets limits of its own where the general ones would not fit slots and stops."""
    most = blank_tolerance(size.value)
    general = limits_of("", size, replace(tolerances, dimensions={}))
    return replace(size, deviations=(most, -most)) if general.upper > most else size


def _conditions(profile: Profile, sheet: Sheet) -> tuple[Text, ...]:
    """Return the sentences that belong to the profile tolerance: how the sheet is held, and how wavy it may be."""
    waves = {"span": f"{WAVE_SPAN:g}", "limit": f"{waviness_limit(profile, sheet):g}"}
    return (
        Text("The mirror face of the STEP model is the master. A cubic spline through the basic points follows it."),
        Text("The profile applies along the whole length, with the sheet in the slots of its plates and middle ribs.")
        if ribs_on(profile, sheet)
        else Text("The profile applies along the whole length, with both ends held in their slots."),
        Text(
            "Waviness: within any {span} mm of the arc, the error of the face departs from a straight line "
            "by at most {limit}. Uniform springback does not count.",
            waves,
        ),
    )


def _title(profile: Profile, sheet: Sheet) -> Text:
    if sheet.below_grate:
        return Text("Lower reflector, back") if sheet.points[0, 0] > 0 else Text("Lower reflector, front")
    if len(profile.upper_sheets) == 1:
        return Text("Reflector")
    if profile.lamp.count > 1:
        return Text("Reflector of lamp {number}", {"number": str(profile.upper_sheets.index(sheet) + 1)})
    return Text("Reflector fragment {number}", {"number": str(profile.upper_sheets.index(sheet) + 1)})


def _notes(profile: Profile, forming: Forming, tolerances: Tolerances) -> tuple[Text, ...]:
    is_symmetric = middle_layer(forming.sheet).is_symmetric
    return (
        MIRROR_STOCK,
        *_forming_notes(profile, forming, tolerances.profile),
        *([_paint_note(profile)] if profile.reflector.back == Back.BLACK else []),
        Text(
            "Datum A is a line: turn the sheet about it to fit the profile. A narrow blank ends short at the far edge."
        ),
        *([] if is_symmetric else [Text("Mark edge A on the back face: the sheet is not symmetric.")]),
        Text("Remove burrs and break sharp edges."),
    )


def _forming_notes(profile: Profile, forming: Forming, zone: float) -> list[Text]:
    """Return how the sheet gets its shape, and the limit on the free part."""
    sheet, metal, half_span = forming.sheet, profile.metal, plate_position(profile)
    sprung = sprung_error(sheet, metal, half_span, ribs_on(profile, sheet))
    if sprung <= zone / 2:
        return [Text("This sheet needs no forming. Spring the flat blank into its slots.")]
    name, free = {"name": sheet.name}, free_size(sheet, metal, half_span, zone, ribs_on(profile, sheet))
    size = {"size": round(free.drawn, 1 if free.limit >= 0.5 else 2), "limit": free.limit}
    notes = [
        Text("Form to drawings/{name}-tool.dxf, from the wider blank that it names.", name)
        if Tool(sheet, profile.length, FlatSheet(metal, sheet.thickness, metal.yield_strength)).forms
        else Text("Roll to the curve forming/{name}-tool.csv, which allows for springback.", name),
        Text("Free part: the edges of the mirror face are {size} ±{limit} apart.", size)
        if free.is_width
        else Text("Free part: the mirror face rises {size} ±{limit} above its edges.", size),
        *([UNDERCUT] if middle_layer(sheet).is_undercut else []),
        _step_bending_note(forming, profile.reflector.method),
    ]
    if math.isfinite(sprung):
        off = {"error": round(sprung, 1)}
        notes.append(Text("A flat blank can be sprung into the slots, but it then lies {error} off between them.", off))
    return notes


def _step_bending_note(forming: Forming, method: Method) -> Text:
    lines = [0.0, *(bend.start[1] for bend in forming.brake), forming.sheet.blank_width]
    if np.diff(lines).min() < LEAST_PITCH * forming.sheet.thickness - ROUNDING:
        return Text("The bends of the table are too close for a press brake.")
    if method == Method.TAILORED:
        return Text("Step bending may only prepare the sheet: no facet may remain.")
    return Text("Step bending to the table is a fallback: it heats less evenly.")


def _paint_note(profile: Profile) -> Text:
    bare = math.ceil(profile.length / 2 - plate_position(profile) + BARE_BESIDE_PLATE)
    return Text(
        "After forming, paint the back matt black, with a paint for {temperature} °C. Leave {bare} bare at each end. "
        "Remove the film, and cure the paint before assembly.",
        {"temperature": PAINT_TEMPERATURE, "bare": bare},
    )


def _thickness(sheet: Sheet, x: float, tolerances: Tolerances) -> tuple[Dimension, ...]:
    """Return the thickness, taken where the sheet is square to Z or Y. It has limits only if the design gives any.

    A short fragment may be square to neither, and then only its blank states the thickness.
    """
    fit = Fit.SHAFT if f"{sheet.name}.thickness" in tolerances.dimensions else Fit.REFERENCE
    for axis in (1, 0):
        for station in _turning_points(sheet.face, axis):
            point, step = sheet.face(station), np.zeros(2)
            across, up = sheet.face(station, 1)
            step[axis] = np.copysign(sheet.thickness, (up, -across)[axis])
            return (Dimension("thickness", SECTION_AXES[axis], _at(x, point), _at(x, point + step), fit),)
    return ()


def _overall_sizes(sheet: Sheet, x: float) -> tuple[Dimension, ...]:
    """Return the width and the height. They are for reference, since they follow from the profile."""
    sizes = []
    for axis, name in enumerate(("width", "height")):
        extremes = np.concatenate(
            [face([face.t[0], face.t[-1], *_turning_points(face, axis)]) for face in (sheet.face, sheet.back)]
        )
        low, high = extremes[np.argsort(extremes[:, axis])[[0, -1]]]
        sizes.append(Dimension(name, SECTION_AXES[axis], _at(x, low), _at(x, high), Fit.REFERENCE))
    return tuple(sizes)


def _turning_points(spline: BSpline, axis: int) -> list[float]:
    """Return the parameters at which the coordinate `axis` stops rising or falling."""
    roots = PPoly.from_spline((spline.t, spline.c[:, axis], spline.k)).derivative().roots(extrapolate=False)
    return roots[np.isfinite(roots)].tolist()


def _through(sheet: Sheet, fraction: float) -> Array:
    """Return the point of the face that is `fraction` of the way along it, and the point one thickness behind."""
    station = sheet.face.t[0] + fraction * (sheet.face.t[-1] - sheet.face.t[0])
    point, (across, up) = sheet.face(station), sheet.face(station, 1)
    return np.array([point, point + sheet.thickness * np.array([up, -across]) / np.hypot(across, up)])


def _at(x: float, point: Array) -> Point3:
    return (float(x), float(point[0]), float(point[1]))
