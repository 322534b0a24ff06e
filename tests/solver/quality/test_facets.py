from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from cq_reflector.solver.profile.profile import Sheet
from cq_reflector.solver.quality.facets import step_bend
from cq_reflector.solver.tracing.parameters import Tracing
from cq_reflector.solver.tracing.scene import faceted_mirror, scene_of
from cq_reflector.solver.tracing.trace import trace
from support.cases import CASES, solved


def farthest(polyline, sheet):
    """How far the polyline lies from the mirror face, which is drawn on a little past its edges."""
    onward = sheet.normals[[0, -1], ::-1] * (1, -1)
    face = shapely.LineString([sheet.points[0] - onward[0], *sheet.points, sheet.points[-1] + onward[1]]).simplify(1e-5)
    return shapely.distance(shapely.points(np.linspace(polyline[:-1], polyline[1:], 9).reshape(-1, 2)), face).max()


def bent_by_the_table(sheet, facets):
    """The mirror face of a blank that is bent to the table, and laid with its first facet as `facets` has it."""
    heading = complex(*(facets.points[1] - facets.points[0]))
    headings = heading / abs(heading) * np.exp(1j * np.radians(np.cumsum([0, *facets.angles])))
    setbacks = np.pad(sheet.thickness / 2 * np.tan(np.radians(facets.angles) / 2), 1)
    lengths = np.diff([0, *facets.positions, sheet.blank_width]) - setbacks[:-1] - setbacks[1:]
    corners = complex(*facets.points[0]) + np.cumsum([0, *(lengths * headings)])
    return np.column_stack([corners.real, corners.imag])


def circle(radius, sweep, thickness=1.0):
    angles = np.linspace(0, sweep, 4000)
    rays = np.column_stack([np.cos(angles), np.sin(angles)])
    return Sheet("circle", angles, radius * rays, -rays, 0 * rays, thickness)


@pytest.mark.parametrize("case", CASES)
def test_following_the_table_keeps_every_sheet_in_half_of_its_zone(case):
    for sheet in solved(case).sheets:
        facets = step_bend(sheet, 0.3)
        face = bent_by_the_table(sheet, facets)
        assert face == pytest.approx(facets.points, abs=1e-9)
        assert farthest(face, sheet) == pytest.approx(facets.deviation, abs=0.002)
        assert facets.deviation <= 0.3 / 4
        assert np.hypot(*(face[-1] - sheet.points[-1])) < 0.15


@settings(derandomize=True, max_examples=25, deadline=None)
@given(radius=st.floats(15, 800), sweep=st.floats(0.05, 4), thickness=st.floats(0.3, 4), zone=st.floats(0.01, 10))
def test_any_circle_is_held_by_bends_at_an_even_pitch(radius, sweep, thickness, zone):
    sheet = circle(radius, sweep, thickness)
    facets = step_bend(sheet, zone)
    assert facets.deviation <= zone / 4
    assert farthest(bent_by_the_table(sheet, facets), sheet) < zone / 4 + 0.001
    assert (facets.angles > 0).all()
    pitches = np.diff(facets.positions)
    assert pitches == pytest.approx(np.full_like(pitches, pitches.max(initial=0)))
    # Only the zone may force bends closer than a brake can work to. A facet's sag is L² / 8R.
    assert (pitches > min(3 * thickness, 0.5 * np.sqrt(2 * radius * zone)) - 0.1).all()


def test_the_step_bent_default_heats_nearly_as_evenly_as_the_smooth_one():
    profile = solved("default")
    (sheet,), scene = profile.sheets, scene_of(profile)
    stepped = scene.with_mirror(0, faceted_mirror(profile, sheet, step_bend(sheet, 0.5).points))
    smooth, faceted = (trace(each, Tracing()).top for each in (scene, stepped))
    assert faceted.around < smooth.around + 0.05
    assert faceted.mean > 0.97 * smooth.mean


def test_a_sheet_that_curves_away_from_the_lamp_is_bent_the_other_way():
    inner = circle(60, 1.5)
    sheet = replace(inner, points=inner.points[::-1], normals=-inner.normals[::-1])
    facets = step_bend(sheet, 0.4)
    assert (facets.angles < 0).all()
    assert farthest(facets.points, sheet) <= 0.1


def test_a_nearly_flat_sheet_needs_no_bend():
    facets = step_bend(circle(500, 0.02), 0.5)
    assert (len(facets.angles), len(facets.points)) == (0, 2)
