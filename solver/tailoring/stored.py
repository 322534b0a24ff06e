"""A tailored mirror is its splines. They go into the design file, and every later run starts from them.

The optimiser may find a slightly different curve on another machine, or in another release. A part must be inspected
against the curve that it was made to, so even a mirror that has just been tailored is first stored and then read back.
"""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import astuple, fields, replace

import numpy as np
from scipy.interpolate import BSpline
from scipy.spatial import KDTree

from cq_reflector.solver.arrays import Array, arc_lengths, cross, dot, norm, turned_left, unit
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.keys import Table
from cq_reflector.solver.parameters import Lamp, Product, Reflector
from cq_reflector.solver.product.grate import Grate
from cq_reflector.solver.profile.feasibility import glass_room
from cq_reflector.solver.profile.profile import Flux, Profile, Sheet
from cq_reflector.solver.sizing.cavity import check_cavity
from cq_reflector.solver.tailoring.curves import SplineSheet
from cq_reflector.solver.tailoring.parameters import StoredFace, Tailored
from cq_reflector.solver.tracing.parameters import Tracing

DECIMALS = 6
SAMPLES = 1201
LONGEST_VALUE = 40
"""A value whose text is longer than this, such as an outline, is stored as a digest."""
IDLE_KEYS = ("lamp.power", "lamp.rated_power", "lamp.voltage", "lamp.model", "reflector.method")
"""These keys leave a stored mirror as it is, and the report judges it anew. A model counts only by its sizes."""
LIMIT_KEYS = ("reflector.max_width", "reflector.max_height", "reflector.glass_clearance")
"""These leave it as it is for as long as it keeps them."""
LATER_KEYS = ("lamp.kind", "lamp.coating")
"""These are stored only where they differ from their defaults."""
MODEL_OPTIONS = ("slope_error", "steam", "grate_shadow")
"""The keys of `[tracing]` that shape a mirror."""
MOST_STRETCH = 0.005
"""The parameter of a stored spline is its arc length, to within this share. A point that was moved breaks that."""
PRODUCT_STRIDE = 8
DENSE_STEP, LONGEST_FACE = 0.01, 20_000.0
"""The step at which two faces are compared, and a length that no face has, mm."""


def table_of(profile: Profile, tracing: Tracing, grate: Grate) -> Tailored:
    """Return the table for the design file."""
    keys, usual = _shaping_keys(profile, tracing, grate), _defaults()
    shaped_by = {name: text for name, text in keys.items() if name not in LATER_KEYS or text != usual[name]}
    table = Tailored(sheets=faces_of(profile.sheets), shaped_by=shaped_by)
    return replace(table, checksum=_checksum(table))


def check_unedited(table: Tailored) -> None:
    """Refuse a table that is not as a build wrote it. The first files that stored a mirror have no checksum."""
    if not table.shaped_by:
        raise _edited("its table shaped_by is missing, so nothing says which design it belongs to")
    if table.checksum and table.checksum != _checksum(table):
        raise _edited("it does not match its checksum")


def distance(faces: tuple[StoredFace, ...], sheets: Sequence[Sheet]) -> float | None:
    """Return how far the sheets lie from the stored faces at most, in mm, or None if they are other sheets."""
    if [face.name for face in faces] != [sheet.name for sheet in sheets]:
        return None
    pairs = [
        [_dense(spline) for spline in (_spline(face), sheet.face)] for face, sheet in zip(faces, sheets, strict=True)
    ]
    return max(float(KDTree(one).query(other)[0].max()) for pair in pairs for one, other in (pair, pair[::-1]))


def faces_of(sheets: Iterable[Sheet]) -> tuple[StoredFace, ...]:
    return tuple(
        StoredFace(
            name=sheet.name,
            knots=tuple((sheet.face.t.round(DECIMALS) + 0.0).tolist()),
            points=tuple(map(tuple, (sheet.face.c.round(DECIMALS) + 0.0).tolist())),
        )
        for sheet in sheets
    )


def changed_keys(
    table: Tailored, analytic: Profile, tracing: Tracing, grate: Grate, among: Sequence[str] = ()
) -> list[str]:
    """Return the keys whose values are no longer those that shaped the stored faces.

    The `LIMIT_KEYS` count only `among` the named keys. A key that the table does not name belongs to a later release,
    so it had its default then.
    """
    before = _defaults() | table.shaped_by
    changed = [name for name, text in _shaping_keys(analytic, tracing, grate).items() if before.get(name, text) != text]
    return [name for name in changed if (name in among if among else name not in LIMIT_KEYS)]


def keeps_limits(profile: Profile) -> bool:
    """Tell whether the sheets keep the `LIMIT_KEYS`."""
    try:
        check_cavity(profile)
    except DesignError:
        return False
    return glass_room(profile.sheets, profile.lamp) >= profile.reflector.glass_clearance


def _shaping_keys(profile: Profile, tracing: Tracing, grate: Grate) -> dict[str, str]:
    """Return every key that the tailored shape depends on, with the value that was used."""
    tables: list[Table] = [profile.product, profile.lamp, profile.reflector, *[grate] * tracing.grate_shadow]
    values = {
        f"{each.table}.{key.name}": getattr(each, key.name) for each in tables for key in fields(each) if key.init
    }
    values |= {f"tracing.{name}": getattr(tracing, name) for name in MODEL_OPTIONS}
    values["tolerances.placement"] = profile.section.placement
    return {name: _text(value) for name, value in values.items() if name not in IDLE_KEYS}


def _defaults() -> dict[str, str]:
    return {
        f"{each.table}.{key.name}": _text(key.default) for each in (Product, Lamp, Reflector) for key in fields(each)
    }


def _checksum(table: Tailored) -> str:
    return hashlib.sha256(
        repr(([astuple(face) for face in table.sheets], sorted(table.shaped_by.items()))).encode()
    ).hexdigest()[:16]


def _dense(spline: BSpline) -> Array:
    return spline(np.arange(0, spline.t[-1], DENSE_STEP))


def _spline(face: StoredFace) -> BSpline:
    degree = len(face.knots) - len(face.points) - 1
    if not (3 <= degree <= 9 and len(face.points) > degree and sorted(face.knots) == list(face.knots)):
        raise _edited(f"the knots and the points of {face.name} do not make a spline")
    if (face.knots[0], face.knots[degree], face.knots[-1 - degree]) != (0, 0, face.knots[-1]) or not 0 < face.knots[
        -1
    ] < LONGEST_FACE:
        raise _edited(f"the knots of {face.name} do not run from 0 to its length")
    return BSpline(np.array(face.knots), np.array(face.points), degree)


def restored(analytic: Profile, faces: tuple[StoredFace, ...]) -> Profile:
    """The profile of the same design, with these faces. β and the ideal flux are those where each ray now lands."""
    if [face.name for face in faces] != [sheet.name for sheet in analytic.sheets]:
        raise _edited(f"its sheets should be {', '.join(sheet.name for sheet in analytic.sheets)}")
    sheets, arcs = zip(*(_sheet(analytic, *each) for each in zip(analytic.sheets, faces, strict=True)), strict=True)
    arc, ideal = np.concatenate(arcs[: len(analytic.upper_sheets)]), analytic.flux
    flux = Flux(arc, np.interp(arc, ideal.arc, ideal.direct), np.interp(arc, ideal.arc, ideal.reflected))
    return replace(analytic, sheets=sheets, flux=flux, beta=np.interp(arc, analytic.section.arc, analytic.section.beta))


def _sheet(analytic: Profile, sheet: Sheet, face: StoredFace) -> tuple[Sheet, Array]:
    """The sheet, and how far along the lit surface each of its rays lands."""
    spline = _spline(face)
    stations = np.linspace(0, face.knots[-1], SAMPLES)
    points, tangents = spline(stations), spline(stations, 1)
    spokes = points - sheet.lamp
    if np.abs(norm(tangents) - 1).max() > MOST_STRETCH or cross(spokes, tangents).min() <= 0:
        raise _edited(f"the points of {face.name} do not run smoothly round the lamp")
    phi = np.unwrap(np.arctan2(spokes[:, 1], spokes[:, 0]))
    phi += 2 * np.pi * round((sheet.phi[0] - phi[0]) / (2 * np.pi))
    normals, rays = turned_left(unit(tangents)), unit(spokes)
    surface = analytic.section.underside if sheet.below_grate else analytic.section.top
    targets, arc = _landings(points, rays - 2 * dot(rays, normals)[:, None] * normals, surface)
    fixed = sheet.thickness, sheet.below_grate, sheet.lamp_y
    return SplineSheet(sheet.name, phi, points, normals, targets, *fixed, spline=spline), arc


def _landings(starts: Array, directions: Array, surface: Array) -> tuple[Array, Array]:
    """Where each ray meets the surface, and how far along it that is. A ray that misses ends where it is nearest."""
    stations = arc_lengths(surface)[::PRODUCT_STRIDE]
    surface, rays = surface[::PRODUCT_STRIDE], np.arange(len(starts))
    sides = cross(directions[:, None], surface - starts[:, None])
    crossed = (sides[:, :-1] > 0) & (sides[:, 1:] <= 0)
    segment = crossed.argmax(axis=1)
    near, far = sides[rays, segment], sides[rays, segment + 1]
    places = np.where(crossed.any(axis=1), segment + near / np.maximum(near - far, 1e-12), np.abs(sides).argmin(axis=1))
    *met, arc = (np.interp(places, np.arange(len(surface)), column) for column in (*surface.T, stations))
    return starts + dot(np.column_stack(met) - starts, directions)[:, None] * directions, arc


def _text(value: object) -> str:
    if isinstance(value, tuple):
        text = "[" + ", ".join(map(_text, value)) + "]"
    elif isinstance(value, Table):
        text = _text(tuple(getattr(value, key.name) for key in fields(value)))
    elif isinstance(value, int | float) and not isinstance(value, bool):
        text = f"{round(value, 4) + 0.0:.10g}"
    else:
        text = str(value).lower()
    return text if len(text) <= LONGEST_VALUE else hashlib.sha256(text.encode()).hexdigest()[:16]


def _edited(cause: str) -> DesignError:
    return DesignError(
        "tailored.sheets",
        f"the stored mirror was edited or damaged: {cause}",
        "Copy it again from the design.toml of the build, or delete the [tailored] tables to tailor a new mirror",
    )
