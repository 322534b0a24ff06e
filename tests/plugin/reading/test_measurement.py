"""Measurements as measuring machines and scanners write them."""

import numpy as np
import pytest

from cq_reflector import DesignError
from cq_reflector.reading.measurement import read_measurement
from support.scan_files import ply, stl

POINTS = np.array([(10.5, 66.14, -59.526), (10.5, 49.11, -18.504), (20.5, 5.585, 14.259), (20.5, -42.39, -9.578)])
MEASURED, NOMINAL = "{x} {y} {z}", "1.5 2.5 3.5"


def table(header, template, separator=" "):
    rows = [template.format(n=n, x=x, y=y, z=z).replace(" ", separator) for n, (x, y, z) in enumerate(POINTS, 1)]
    return "\n".join([header, *rows]).strip()


@pytest.fixture
def read(tmp_path):
    def read(content, columns=None, name="points.txt"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_measurement(tmp_path / name, columns)

    return read


BOTH = f"{NOMINAL} {MEASURED}"
SAME = {
    "plain and measured": table("X,Y,Z,Meas X,Meas Y,Meas Z", BOTH, ","),
    "nominal and plain": table("X nom;Y nom;Z nom;X;Y;Z", BOTH, ";"),
    "in pairs": table("X Theo\tX Actual\tY Theo\tY Actual\tZ Theo\tZ Actual", "1 {x} 2 {y} 3 {z}", "\t"),
    "glued": table("XNOM,YNOM,ZNOM,Xact,Yact,Zact,dX,dY,dZ", f"{BOTH} 0 0 0", ","),
    "camel case": table("NominalX,NominalY,NominalZ,MeasuredX,MeasuredY,MeasuredZ", BOTH, ","),
    "German": table("Soll-X;Soll-Y;Soll-Z;Ist-X;Ist-Y;Ist-Z", BOTH, ";").replace(".", ","),
    "Ukrainian": table("X ном.;Y ном.;Z ном.;X факт.;Y факт.;Z факт.", BOTH, ";"),
    "long headings": table("X,Y,Z,Measured point X [mm],Measured point Y [mm],Measured point Z [mm]", BOTH, ","),
    "two measured axes": table("X,Y,Z,Meas Y,Meas Z", "{x} 2 3 {y} {z}", ","),
    "a header of two rows": table("Nominal,,,Measured,,\nX,Y,Z,X,Y,Z", BOTH, ","),
    "the same, set apart by spaces": table("   Nominal      Actual\nX Y Z X Y Z", BOTH),
    "rows of each kind": table("Kind,X,Y,Z", f"THEO {NOMINAL}\nACTL {MEASURED}", ","),
    "two words, wide gaps": table("Meas X   Meas Y   Meas Z", MEASURED, "   "),
    "two words, single spaces": table("Nom X Nom Y Nom Z Meas X Meas Y Meas Z", BOTH),
    "the same, with the axis first": table(
        "Point No X meas Y meas Z meas X nom Y nom Z nom", f"{{n}} {MEASURED} {NOMINAL}"
    ),
    "the same, with units": table("No Actual X mm Actual Y mm Actual Z mm Dev", f"{{n}} {MEASURED} 0.1"),
    "normals": table("", f"{MEASURED} 0.000 -0.985 -0.175"),
    "numbered, with normals": table("", f"{{n}} {MEASURED} 0 0.6 0.8", ","),
    "normals without headings": table("x y z", f"{MEASURED} 0 0.6 0.8"),
    "colours": table("", f"{MEASURED} 255 128 0", ","),
    "a count, intensity and colours": table("4", f"{MEASURED} -1204 255 128 0"),
    "colours and normals": table("//X Y Z R G B Nx Ny Nz\n4", f"{MEASURED} 9 9 9 0 0.6 0.8"),
    "a count": table("4", MEASURED),
    "a count for each block": table("", f"1\n{MEASURED}"),
}


@pytest.mark.parametrize("name", SAME)
def test_the_measured_coordinates_are_found(read, name):
    assert read(SAME[name]).points.tolist() == POINTS.tolist()


def test_it_says_which_columns_it_used(read):
    assert read(SAME["plain and measured"]).notes == (
        "The points are those of columns 4 (Meas X), 5 (Meas Y) and 6 (Meas Z).",
    )


DOUBTS = {
    "no header": (table("", BOTH), "6 columns of numbers.*--columns", "4,5,6"),
    "the same headings twice": (table("X,Y,Z,X,Y,Z", BOTH, ","), r"several columns \(1: X,.*--columns", [4, 5, 6]),
    "a word that we do not know": (
        table("X;Y;Z;X mitattu;Y mitattu;Z mitattu", BOTH, ";"),
        "--columns",
        "x_mitattu, 5,Z MITATTU",
    ),
    "one measured axis": (table("X,Y,Z,Meas Z", "{x} {y} 3 {z}", ","), "nominal.*--columns 1,2,4", "1,2,4"),
    "only nominal": (table("Nom X,Nom Y,Nom Z,Dev", f"{MEASURED} 1", ","), "nominal.*--columns 1,2,3", "1,2,3"),
    "unclear words": (table("Probe hit X Y Z Out of tol", f"{{n}} {MEASURED} 0"), "more words.*--columns", "2,3,4"),
    "other names": (
        table("A  B  C  First one  Second one  Third one", BOTH),
        "--columns",
        "First one,Second one,Third one",
    ),
}


@pytest.mark.parametrize("name", DOUBTS)
def test_a_doubt_is_refused_until_the_columns_are_named(read, name):
    text, cause, columns = DOUBTS[name]
    with pytest.raises(DesignError, match=cause):
        read(text)
    assert read(text, columns).points.tolist() == POINTS.tolist()


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ("X", "two or three"),
        ("X,Q", 'no column "Q".*Meas X'),
        ("0,1", "from 1 to 6"),
        ("1,7", "1 to 6"),
        ("1,X", "twice"),
    ],
)
def test_columns_that_are_not_there(read, columns, cause):
    with pytest.raises(DesignError, match=cause):
        read(SAME["plain and measured"], columns)


def test_a_wrong_count_and_decimal_commas_are_not_taken_for_extras(read):
    with pytest.raises(DesignError, match="line 1: it announces 9 points, but 4 follow"):
        read(table("9", MEASURED))
    with pytest.raises(DesignError, match="with decimal commas, put semicolons"):
        read("10,5,66,14,59,52\n10,5,49,11,18,50\n20,5,5,58,14,25\n")


@pytest.mark.parametrize("binary", [False, True])
def test_a_scan_gives_each_vertex_once(read, binary):
    files = {"scan.ply": ply(POINTS, binary=binary), "scan.STL": stl(POINTS[[(0, 1, 2), (1, 2, 3)],], binary=binary)}
    for name, content in files.items():
        scan = read(content, name=name)
        assert scan.is_scan
        assert scan.points == pytest.approx(np.unique(POINTS, axis=0), abs=1e-5)
        with pytest.raises(DesignError, match="not a sound"):
            read(content[:-30], name=name)
    commented = files["scan.ply"].replace(b"A scan", "Дзеркало".encode("cp1251"))
    assert len(read(commented, name="scan.ply").points) == len(POINTS)
    assert "marked 1 point as lost" in read(ply([*POINTS, [np.nan] * 3], binary=binary), name="scan.ply").notes[1]


def with_header(content, lines, before=b"end_header"):
    return content.replace(before, "".join(f"{line}\n" for line in lines).encode() + before)


FACES = ["element face 2", "property list uchar int vertex_indices"]
TRIANGLE, QUAD = (bytes([count]) + np.arange(count, dtype="<i4").tobytes() for count in (3, 4))
CLOUD, TEXT_CLOUD = ply(POINTS, binary=True), ply(POINTS, binary=False)
MESH, TEXT_MESH = (stl(POINTS[[(0, 1, 2), (1, 2, 3)],], binary=binary) for binary in (True, False))
CAMERA = ["element camera 1", "property float view_px"]
WHOLE_SCANS = {
    "triangles and quads.ply": with_header(CLOUD, FACES) + TRIANGLE + QUAD,
    "too few faces.ply": with_header(CLOUD, FACES) + TRIANGLE,
    "too few faces, as text.ply": with_header(TEXT_CLOUD, FACES) + b"3 0 1",
    "bytes to spare.ply": CLOUD + b"\n\0\0",
    "as PCL writes.ply": with_header(CLOUD, ["element face 0", *CAMERA]) + bytes(4),
    "a camera first.ply": with_header(CLOUD, CAMERA, b"element vertex").replace(b"_header\n", b"_header\n" + bytes(4)),
    "Windows line ends.ply": TEXT_CLOUD.replace(b"\n", b"\r\n"),
    "a header's end in a comment.ply": CLOUD.replace(b"A scan", b"points follow end_header"),
    "big-endian doubles.ply": b"ply\nformat binary_big_endian 1.0\nelement vertex 4\nproperty double z\n"
    + b"property float64 y\nproperty double x\nend_header\n"
    + POINTS[:, ::-1].astype(">f8").tobytes(),
    "vertex in the name.stl": TEXT_MESH.replace(b"scan", b"vertex 1 2 3 of normal size"),
    "capitals on one line.stl": TEXT_MESH.upper().replace(b"\n", b" "),
    "two solids.stl": TEXT_MESH * 2,
    "bytes to spare.stl": MESH + bytes(77),
    "no count.stl": MESH[:80] + bytes(4) + MESH[84:],
}


@pytest.mark.parametrize("name", WHOLE_SCANS)
def test_a_scan_is_read_whatever_stands_around_its_vertices(read, name):
    assert read(WHOLE_SCANS[name], name=name).points == pytest.approx(np.unique(POINTS, axis=0), abs=1e-5)


def test_faces_are_not_taken_for_missing_vertices(read):
    content = with_header(TEXT_CLOUD, FACES).replace(b"vertex 4", b"vertex 5") + b"3 0 1 2\n3 1 2 3\n"
    with pytest.raises(DesignError, match="not each of its 5 points has 6 values"):
        read(content, name="scan.ply")


@pytest.mark.parametrize("mark", ["-99999.9999", "-999.999", "9999", "-32768", "3.4028235e38", "NaN"])
def test_lost_points_are_left_out_and_named(read, mark):
    lines = table("x,y,z", MEASURED, ",").splitlines()
    found = read("\n".join([*lines[:2], f"10.5,55.1,{mark}", *lines[2:], f"{mark},{mark},{mark}"]))
    assert found.points.tolist() == POINTS.tolist()
    assert "2 points as lost (lines 3, 7)" in found.notes[1]
    scan = read(ply([*POINTS, (1, 2, float(mark)), (0, 0, 0), (0, 0, 0)], binary=True), name="scan.ply")
    assert len(scan.points) == len(POINTS) and "3 points as lost" in scan.notes[1]


def test_a_true_coordinate_that_looks_like_a_mark_is_kept(read):
    assert len(read("x,y,z\n999.99,1,999\n999.99,2,1003.5\n999.99,0,990").points) == 3
    assert read("x (µm),y (µm)\n99999,-120000\n66140,-59526\n49110,9999").points[0].tolist() == [99.999, -120]
