"""Point lists as people, spreadsheets and measuring machines save them."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cq_reflector import DesignError
from cq_reflector.reading import text
from cq_reflector.reading.points import MAX_POINTS, read_points

POINTS = ((50.0, 0.0), (35.355, 15.91), (0.0, 22.5), (-35.355, 15.91), (-50.0, 0.0))
BODY = "50,0\n35.355,15.91\n0,22.5\n-35.355,15.91\n-50,0\n"
CLEAN = "x,y\n" + BODY
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


def rows(template, header=None):
    lines = [template.format(n=n, x=x, y=y) for n, (x, y) in enumerate(POINTS, 1)]
    return "\n".join([header, *lines] if header else lines)


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "points.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_points(path)

    return read


SAME = {
    "clean": CLEAN,
    "no header": BODY,
    "copied from a terminal": "\x1b[32mx,y\x1b[0m\n" + BODY,
    "byte-order mark": BODY.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16, unmarked": CLEAN.encode("utf-16-le"),
    "utf-16, big-endian": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "windows-1251": ("Переріз стейка\nХ, мм;У, мм\n" + EUROPEAN[4:]).encode("cp1251"),
    "windows-1252": ("Pièce de bœuf\n" + EUROPEAN).encode("cp1252"),
    "another code page": ("牛排\n" + CLEAN).encode("gbk"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "semicolons and decimal commas": EUROPEAN,
    "the same without a header": EUROPEAN[4:],
    "tabs": CLEAN.replace(",", "\t"),
    "tabs and decimal commas": EUROPEAN.replace(";", "\t"),
    "spaces": rows("  {x:10.3f} {y:10.3f}", "x (mm)   y (mm)"),
    "spaces and decimal commas": EUROPEAN.replace(";", " "),
    "comma and space": BODY.replace(",", ", "),
    "quoted decimal commas": rows('"{x}","{y}"').replace(".", ","),
    "title": "Steak 2026, cut 3\n\n" + CLEAN,
    "title without a header": "Steak 2026\n" + BODY.replace(",", " "),
    "title that names the axes": "Section of the steak in x and y\n" + BODY.replace(",", " "),
    "title over a header, both naming axes": "y x plot\n" + CLEAN.replace(",", " "),
    "title with a size in inches": "Steak of 1 inch\n" + CLEAN,
    "height before width": rows("{y},{x}", "Height,Width"),
    "a point called max": rows("P{n},{x},{y}").replace("P3", "max"),
    "details with numbers": "Scanner,4\n2026,12\n" + CLEAN,
    "details without a header": "Points:,5\n" + BODY,
    "empty rows": CLEAN.replace("\n", "\n\n,\n"),
    "comments": "# x,y\n# 1,2\n" + BODY + "// 3,4\n",
    "separator line": "sep=;\n" + EUROPEAN,
    "capitals": CLEAN.upper(),
    "other names": "Breite,Höhe\n" + BODY,
    "columns swapped": rows("{y},{x}", "Y,X"),
    "across and up": rows("{y},{x}", "up,across"),
    "the grill's own axes": rows("{x},{y}", "Y,Z"),
    "numbered": rows("{n},{x},{y}"),
    "numbered under a hash": rows("{n},{x},{y}", "#,x,y"),
    "named": rows("P{n};{x};{y}"),
    "more columns": rows("{n},{x},{y},0.02,ok", "No,Position X,Position Y,error,state"),
    "notes of two lines": rows('{x},{y},"dull,\n3 scratches"', "x,y,note"),
    "empty columns": rows(",{x},{y},", ",x,y,"),
    "units row": "x,y\nmm,mm\n" + BODY,
    "repeated header": CLEAN.replace("0,22.5\n", "x,y\n0,22.5\n"),
    "footer": CLEAN + "Exported by the scanner\n",
    "totals": rows("P{n},{x},{y}", "name,x,y") + "\nTotal,0,54.32",
    "units in the cells": rows("{x} mm,{y} mm"),
    "exponents": rows("{x:.5E},{y:.5E}"),
    "typographic minus": CLEAN.replace("-", "−"),
    "brackets": rows("({x}, {y}),"),
    "code fence": f"```csv\n{CLEAN}```\n",
}


@pytest.mark.parametrize("name", SAME)
def test_reads_the_same_points(read, name):
    assert read(SAME[name]) == POINTS


@pytest.mark.parametrize(
    ("header", "scale"),
    [("x (in),y (in)", 25.4), ("x_cm,y_cm", 10), ("x,y\n[m],[m]", 1000), ("Units: inch\nx,y", 25.4)],
)
def test_converts_stated_units(read, header, scale):
    assert read(f"{header}\n{BODY}")[1] == pytest.approx((35.355 * scale, 15.91 * scale))


@pytest.mark.parametrize("signs", [".,", ",.", ". "])
def test_other_numbers_tell_what_groups_thousands(read, signs):
    text = "1_250:5;7:125\n1_200;3\n".replace(":", signs[0]).replace("_", signs[1])
    assert read(text) == ((1250.5, 7.125), (1200, 3))


def test_the_word_in_is_no_unit_in_a_title(read):
    assert read("Measured in the shop\n" + CLEAN) == POINTS


def test_keeps_three_coordinates_in_the_order_of_their_axes(read):
    assert read("z;x;y\n3;1;2\n6;4;5,5\n") == ((1, 2, 3), (4, 5.5, 6))


REFUSED = {
    "": "no line holds",
    "x,y\n": "no line holds",
    "x\n1\n2\n3\n": "no line holds",
    CLEAN.replace("0,22.5", "0,nan"): 'line 4: in column 2, "nan" is not a number',
    CLEAN.replace("50,0", "inf,0", 1): 'line 2: in column 1, "inf" is not a number',
    CLEAN.replace("50,0", "about fifty,0", 1): "line 2",
    CLEAN.replace("-50,0", "lost,0"): "line 6",
    BODY.replace("50,0", "5O,0", 1): 'line 1: in column 1, "5O" is not a number',
    BODY.replace("50,0", "nan,nan", 1): "line 1",
    BODY.replace("50,0", "#REF!,0", 1): "line 1",
    CLEAN.replace("0,22.5", "0,"): "line 4: in column 2, the value is missing",
    CLEAN.replace("0,22.5", "0,1e999"): "line 4: inf is out of range",
    CLEAN.replace("0,22.5", "0,22,5"): "line 4: there are more numbers than columns",
    BODY.replace("0,22.5", "0,22,5"): "line 3: there are more numbers than columns",
    "50,5,0,5\n35,3,15,9\n0,0,22,5\n": "with decimal commas, put semicolons",
    "x;y\n1,250;2.5\n3.5;4\n5;6\n": "line 2: the comma in 1,250 may be a decimal sign or group thousands",
    "x;y\n1.250;2,5\n3,5;4\n5;6\n": "line 2: the point in 1.250 may be",
    "x1,y1,x2,y2\n1,2,3,4\n": "an axis has several columns",
    "PK\x03\x04\x14\0\x06\0": "not a text file",
}


@pytest.mark.parametrize("content", REFUSED)
def test_refuses_with_the_cause(read, content):
    with pytest.raises(DesignError) as refusal:
        read(content)
    assert REFUSED[content] in str(refusal.value)


def test_refuses_too_many_points_and_too_large_a_file(read):
    for count in (MAX_POINTS + 1, 2 * MAX_POINTS):
        with pytest.raises(DesignError, match=f"at most {MAX_POINTS}"):
            read("1,2\n" * count)
    with pytest.raises(DesignError, match="at most 16 MB"):
        read(b" " * (text.MAX_FILE_BYTES + 1))


def test_refuses_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(DesignError, match="no such file"):
        read_points(tmp_path / "none.csv")
    with pytest.raises(DesignError, match="it is a folder"):
        read_points(tmp_path)


coordinates = st.integers(-2_000_000, 2_000_000).map(lambda microns: microns / 1000)


@settings(derandomize=True, max_examples=150, deadline=None, database=None)
@given(
    points=st.lists(st.tuples(coordinates, coordinates), min_size=3, max_size=12),
    signs=st.sampled_from([(",", "."), (", ", "."), (";", "."), (";", ","), ("\t", ","), (" ", "."), (" ", ",")]),
    header=st.booleans(),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1251"]),
)
def test_any_points_survive_any_dialect(tmp_path_factory, points, signs, header, encoding):
    separator, decimal = signs
    lines = [separator.join(f"{value:.10g}".replace(".", decimal) for value in point) for point in points]
    path = tmp_path_factory.getbasetemp() / "dialect.csv"
    path.write_text("\r\n".join(["Заміри", f"X{separator}Y"] * header + lines), encoding=encoding, newline="")
    assert read_points(path) == tuple(points)


@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(st.text(alphabet='xy12,;.-\n\t "#()e', max_size=40))
def test_any_text_gives_points_or_a_refusal(tmp_path_factory, content):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    path.write_text(content)
    try:
        assert {len(point) for point in read_points(path)} in ({2}, {3})
    except DesignError as refusal:
        assert refusal.key.startswith(str(path))
