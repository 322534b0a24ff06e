import ezdxf
import numpy as np
import pytest
import shapely
from ezdxf.path import make_path

from cq_reflector.drawings.writers.cut_files import write_cut_files
from support.grills import built


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    paths = write_cut_files(built("default"), tmp_path_factory.mktemp("cut") / "not" / "there")
    return {path.stem: ezdxf.readfile(path) for path in paths}


def blank_of(document):
    rings = [
        [point.vec2 for point in make_path(ring).flattening(1e-3)]
        for ring in document.modelspace().query("*[layer=='CUT']")
    ]
    return shapely.Polygon(rings[-1], rings[:-1])


def test_each_sheet_part_and_each_gauge_has_a_file(files):
    assert set(files) == {part.name for part in built("default").parts if part.flat} | {"reflector-gauge"}


def test_a_file_holds_closed_contours_and_bend_lines_and_nothing_else(files):
    for document in files.values():
        auditor = document.audit()
        assert not auditor.errors and not auditor.fixes
        assert document.header["$INSUNITS"] == 4
        kinds = {(entity.dxf.layer, entity.dxftype()) for entity in document.modelspace()}
        assert kinds <= {("CUT", "LWPOLYLINE"), ("CUT", "CIRCLE"), ("BEND", "LINE")}
        assert all(ring.closed for ring in document.modelspace().query("LWPOLYLINE"))
        assert blank_of(document).is_valid


def test_a_blank_holds_the_metal_of_its_solid(files):
    for part in built("default").parts:
        if part.flat:
            document = files[part.name]
            assert blank_of(document).area * part.flat.thickness == pytest.approx(part.solid.Volume(), rel=0.005)
            assert len(document.modelspace().query("LINE")) == len(part.flat.bends)


def test_the_reflector_s_blank_is_275_by_214(files):
    assert blank_of(files["reflector"]).bounds == pytest.approx((0, 0, 275, 214))


def test_the_gauge_reaches_the_apex_of_the_mirror(files):
    """The apex is 74.202 above the chord, which is 132.28 long."""
    points = np.array(blank_of(files["reflector-gauge"]).exterior.coords)
    first, last = next(iter(files["reflector-gauge"].modelspace())).get_points("xy")[0], points[points[:, 1].argmax()]
    assert np.abs(last - first) == pytest.approx((66.14, 74.202), abs=0.3)
    assert last[1] - first[1] == pytest.approx(74.202, abs=0.02)
