"""A tailored mirror is its splines. They go into the design file, and every later run starts from them.

The optimiser may find a slightly different curve on another machine, or in another release. A part must be inspected
against the curve that it was made to, so even a mirror that has just been tailored is first stored and then read back.
"""

import hashlib
from collections.abc import Iterable
from dataclasses import fields, replace

import numpy as np
from scipy.interpolate import BSpline

from cq_reflector.solver.arrays import Array, arc_lengths, cross, dot, norm, turned_left, unit
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.keys import Table
from cq_reflector.solver.profile.profile import Flux, Profile, Sheet
from cq_reflector.solver.tailoring.conditions import Demands
from cq_reflector.solver.tailoring.curves import SplineSheet
from cq_reflector.solver.tailoring.parameters import StoredFace, Tailored

DECIMALS = 6
SAMPLES = 1201
LONGEST_VALUE = 40
"""A value whose text is longer than this, such as an outline, is stored as a digest."""
IDLE_KEYS = ("lamp.power", "lamp.rated_power", "lamp.voltage", "lamp.model", "reflector.method")
"""These keys do not shape the mirror. A model does so only through the sizes that it fills in."""
MOST_STRETCH = 0.02
"""The parameter of a stored spline is its arc length, to within this share."""
PRODUCT_STRIDE = 8


def stored(profile: Profile, demands: Demands) -> Tailored:
    """The table for the design file."""
    return Tailored(sheets=faces_of(profile.sheets), shaped_by=shaping_keys(profile, demands))


def faces_of(sheets: Iterable[Sheet]) -> tuple[StoredFace, ...]:
    return tuple(
        StoredFace(
            name=sheet.name,
            knots=tuple((sheet.face.t.round(DECIMALS) + 0.0).tolist()),
            points=tuple(map(tuple, (sheet.face.c.round(DECIMALS) + 0.0).tolist())),
        )
        for sheet in sheets
    )


def shaping_keys(profile: Profile, demands: Demands) -> dict[str, str]:
    """Every key that the tailored shape depends on, with the value that was used."""
    tables: list[Table] = [profile.product, profile.lamp, profile.reflector]
    tables += [demands.grate] if demands.tracing.grate_shadow else []
    values = {
        f"{table.table}.{key.name}": getattr(table, key.name) for table in tables for key in fields(table) if key.init
    }
    values |= {f"tracing.{name}": getattr(demands.tracing, name) for name in ("slope_error", "steam", "grate_shadow")}
    values["tolerances.placement"] = demands.placement
    return {name: _text(value) for name, value in values.items() if name not in IDLE_KEYS}


def changed_keys(table: Tailored, analytic: Profile, demands: Demands) -> list[str]:
    """The keys whose values are no longer those that shaped the stored faces.

    A key that the table does not name belongs to a later release, and did not shape them.
    """
    now = shaping_keys(analytic, demands)
    return [name for name, text in table.shaped_by.items() if now.get(name, text) != text]


def restored(analytic: Profile, faces: tuple[StoredFace, ...]) -> Profile:
    """The profile of the same design, with these faces. β and the ideal flux are those where each ray now lands."""
    if [face.name for face in faces] != [sheet.name for sheet in analytic.sheets]:
        raise _damaged(f"they should be {', '.join(sheet.name for sheet in analytic.sheets)}")
    sheets, arcs = zip(*(_sheet(analytic, *each) for each in zip(analytic.sheets, faces, strict=True)), strict=True)
    arc, ideal = np.concatenate(arcs[: len(analytic.upper_sheets)]), analytic.flux
    flux = Flux(arc, np.interp(arc, ideal.arc, ideal.direct), np.interp(arc, ideal.arc, ideal.reflected))
    return replace(analytic, sheets=sheets, flux=flux, beta=np.interp(arc, analytic.section.arc, analytic.section.beta))


def _sheet(analytic: Profile, sheet: Sheet, face: StoredFace) -> tuple[Sheet, Array]:
    """The sheet, and how far along the lit surface each of its rays lands."""
    degree = len(face.knots) - len(face.points) - 1
    if not (3 <= degree <= 9 and len(face.points) > degree and sorted(face.knots) == list(face.knots)):
        raise _damaged(f"the knots and the points of {face.name} do not make a spline")
    if (face.knots[0], face.knots[degree], face.knots[-1 - degree]) != (0, 0, face.knots[-1]) or not face.knots[-1]:
        raise _damaged(f"the knots of {face.name} do not run from 0 to its length")
    spline = BSpline(np.array(face.knots), np.array(face.points), degree)
    stations = np.linspace(0, face.knots[-1], SAMPLES)
    points, tangents = spline(stations), spline(stations, 1)
    spokes = points - sheet.lamp
    if np.abs(norm(tangents) - 1).max() > MOST_STRETCH or cross(spokes, tangents).min() <= 0:
        raise _damaged(f"the points of {face.name} do not run smoothly round the lamp")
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


def _damaged(cause: str) -> DesignError:
    return DesignError(
        "tailored.sheets",
        f"the stored faces are damaged: {cause}",
        "Copy them again from the design.toml of the build, or delete the [tailored] tables to tailor a new mirror",
    )
