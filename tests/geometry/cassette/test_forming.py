import numpy as np
import pytest
import shapely

from cq_reflector.geometry.export.forming import write_forming
from cq_reflector.geometry.model.parameters import Tolerances
from cq_reflector.geometry.plane.contour import flattened
from support.cases import CASES
from support.exported import mirrors, rows_of, written


def from_datum(points, sheet):
    """Section points as u + iv."""
    start, end = (complex(*sheet.points[index]) for index in (0, -1))
    return np.conj((points @ (1, 1j) - start) * abs(end - start) / (end - start))


def pairs(numbers):
    return np.column_stack([numbers.real, numbers.imag])


def column(rows, name):
    return np.array([float(row[name]) for row in rows])


@pytest.mark.parametrize("case", ["default", "side-underside", "axial-access"])
def test_the_written_points_lie_on_the_face_from_edge_to_edge(case):
    for part in mirrors(case).parts:
        sheet = part.forming.sheet
        rows = rows_of(written(write_forming, mirrors(case)) / f"{part.name}-profile.csv")
        points = np.column_stack([column(rows, "u_mm"), column(rows, "v_mm")])
        face = pairs(from_datum(sheet.points, sheet))
        assert shapely.distance(shapely.points(points), shapely.LineString(face)).max() < 0.003
        assert points[[0, -1]] == pytest.approx(face[[0, -1]], abs=0.001)
        assert (points[1:-1, 1] > 0).all()


@pytest.mark.parametrize("case", ["default", "side-underside", "axial-access"])
def test_a_blank_bent_to_the_written_table_is_within_the_zone(case):
    """It is laid as an inspector would: its first edge on the origin, and its last on the u axis."""
    for part in mirrors(case).parts:
        sheet, rows = part.forming.sheet, rows_of(written(write_forming, mirrors(case)) / f"{part.name}.csv")
        assert {row["towards"] for row in rows} == {"mirror face"}
        assert column(rows, "angle_deg") + column(rows, "included_angle_deg") == pytest.approx(180)
        lengths = np.diff([0, *column(rows, "from_edge_a_mm"), sheet.blank_width])
        headings = np.exp(-1j * np.radians(np.cumsum([0, *column(rows, "angle_deg")])))
        middle = np.cumsum([0, *(lengths * headings)])
        face = shapely.LineString(pairs(middle)).offset_curve(-sheet.thickness / 2, join_style="mitre")
        face = shapely.get_coordinates(face.segmentize(1)) @ (1, 1j)
        face = (face - face[0]) * np.exp(-1j * np.angle(face[-1] - face[0]))
        wanted = shapely.LineString(pairs(from_datum(sheet.points, sheet)))
        assert shapely.distance(shapely.points(pairs(face[1:-1])), wanted).max() < Tolerances().profile / 2


@pytest.mark.parametrize("case", CASES)
def test_the_gauge_fits_the_face_and_stops_at_the_first_edge(case):
    for part in mirrors(case).parts:
        sheet, ring = part.forming.sheet, flattened(part.forming.gauge.outline, 0.0005)
        gauge = shapely.Polygon(ring)
        assert gauge.is_valid
        assert gauge.exterior.is_ccw
        assert gauge.bounds[:2] == pytest.approx((0, 0), abs=0.011)
        face, back = (from_datum(points, sheet) for points in (sheet.points, sheet.back_points))
        shift = complex(*ring[0]) - face[-1]
        assert shapely.distance(shapely.points(pairs(face[::20] + shift)), gauge.exterior).max() < 0.012
        assert gauge.exterior.distance(shapely.Point(pairs(back + shift)[0])) < 0.005
        metal = shapely.Polygon(pairs(np.concatenate([face, back[::-1]]) + shift))
        assert not metal.buffer(-0.012).intersects(gauge)
