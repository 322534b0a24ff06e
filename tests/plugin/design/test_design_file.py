"""Design files as people save and type them."""

import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cq_reflector import Design, DesignError, DesignWarning

CLEAN = """\
format = 1

[product]
shape = "half-ellipse"  # the section
width = 90
height = 20.5
flux = [1, 1.2, 1]

[reflector]
blank_width = 220
end_mirrors = false

[drawing]
title = "Grill"
"""
EXPECTED = Design(
    product={"width": 90, "height": 20.5, "flux": [1, 1.2, 1]},
    lamp={"filament_length": 260, "tube_length": 295},  # Format 1 did not leave these open.
    reflector={"blank_width": 220, "end_mirrors": False},
    drawing={"title": "Grill"},
)


@pytest.fixture
def load(tmp_path):
    def load(content):
        (tmp_path / "grill.toml").write_bytes(content if isinstance(content, bytes) else content.encode())
        return Design.load(tmp_path / "grill.toml")

    return load


SAME = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "unclear code page in a comment": CLEAN.replace("the section", "断面").encode("cp932"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(" = ", "\t=\t"),
    "no-break spaces": CLEAN.replace(" ", "\xa0"),
    "capitals": CLEAN.upper().replace("GRILL", "Grill"),
    "spelled otherwise": CLEAN.replace("blank_width", "Blank width").replace("half-ellipse", "Half Ellipse"),
    "decimal comma": CLEAN.replace("20.5", "20,5  # mm"),
    "semicolons": CLEAN.replace("[1, 1.2, 1]", "[1; 1,2; 1]").replace("90", "90;"),
    "numbers as text": CLEAN.replace("90", '"90"').replace("= 1\n", '= "1"\n'),
    "units": CLEAN.replace("90", "90 mm").replace("220", '"220мм"'),
    "no quotes": CLEAN.replace('"', ""),
    "typographic quotes": CLEAN.replace('"Grill"', "“Grill”"),
    "code fence": f"```toml\n{CLEAN}```",
}


@pytest.mark.parametrize("name", SAME)
def test_loads_the_same_design(load, name):
    assert load(SAME[name]) == EXPECTED


@pytest.mark.parametrize("title", ["My grill, second try", "Steak grill", "Гриль для стейків", "========"])
def test_a_title_is_skipped_with_a_warning(load, title):
    with pytest.warns(DesignWarning, match=f"line 1, is skipped as a title: {title}"):
        assert load(f"{title}\n\n{CLEAN}") == EXPECTED


@pytest.mark.parametrize(
    "line",
    [
        *("widht 90", "Breite 90 mm", "width ninety", "undersde", "form flat", "mirrors below yes", "end mirors"),
        *("titel My grill", "reflector]", "Prodcut", 'name "Steak"', "owner: Ivanenko", "90", "```width 90"),
    ],
)
def test_a_line_that_may_be_a_setting_is_never_skipped(load, line):
    with pytest.raises(DesignError, match=r"line 2: this is not TOML.*Put # before a title"):
        load(f"My grill\n{line}\n{CLEAN}")


def test_a_rare_line_end_does_not_hide_a_key_in_a_comment(load):
    assert load(CLEAN.replace("section\n", "section\u2028")) == EXPECTED


@pytest.mark.parametrize(
    ("title", "encoding"),
    [
        ("Гриль інфрачервоний №2, 1 кВт", "cp1251"),
        ("ШАШЛЫК 12Х18Н10Т", "cp1251"),
        ("Größe Ø100 à côté", "cp1252"),
        ("Grill ±1°", "cp1252"),
    ],
)
def test_text_keeps_its_letters(load, title, encoding):
    with pytest.warns(DesignWarning, match=f"line 14, is read as Windows-125.: .{title}"):
        assert load(CLEAN.replace("Grill", title).encode(encoding)).drawing.title == title
    assert load(CLEAN.replace("Grill", title).encode("utf-16")).drawing.title == title


def test_accents_are_composed(load):
    assert load(CLEAN.replace("Grill", unicodedata.normalize("NFD", "Café"))).drawing.title == "Café"


def test_dates_and_whole_numbers_are_text(load):
    drawing = load("[drawing]\ndate = 2026-03-01\nrevision = 2\nnumber = 001.20\n").drawing
    assert (drawing.date, drawing.revision, drawing.number) == ("2026-03-01", "2", "001.20")


def test_dimensions_with_and_without_quotes(load):
    design = load('[tolerances.dimensions]\nreflector.length = "h12"\n"Reflector.blank-width" = "±0.3"\n')
    assert design.tolerances.dimensions == {"reflector.length": "h12", "reflector.blank-width": "±0.3"}


@pytest.mark.parametrize("written", ['"scans/top.csv"', r'"scans\top.csv"', r'"scans\\top.csv"'])
def test_an_outline_is_found_beside_the_design_file(load, tmp_path, written):
    (tmp_path / "scans").mkdir()
    (tmp_path / "scans" / "top.csv").write_text("50,0\n0,20\n-50,0\n")
    product = load(f"[product]\noutline = {written}\n").product
    assert (product.shape, product.outline) == ("outline", ((50, 0), (0, 20), (-50, 0)))


REFUSED = {
    "": "the design file is empty",
    "format = 3\n[oven]\nsize = 3\n": "the design is in format 3, and this release reads format 2. Update",
    "format = 0": "there is no format 0",
    "width: 90\n[lamp]\n": "line 1: this is not TOML",
    '[tolerances.dimensions]\n"a.b" = "h12"\nA.b = "h11"': '"a.b" is given twice',
    "x,y\n1,2\n": "line 1: this is not TOML",
    CLEAN.replace("width = 90", "width 90"): "line 5: this is not TOML",
    CLEAN.replace("width = 90", "width ="): "line 5: this is not TOML",
    CLEAN.replace("width = 90", "width = 90\nwidth = 80"): "line 6: this is given twice",
    CLEAN.replace("width = 90", "width = 90\nWidth = 80"): "product.width: this key is given twice",
    CLEAN.replace("90", "4 kg"): 'product.width: "4 kg" is not a number',
    CLEAN.replace("90", "nan"): "product.width: nan is not a finite number",
    CLEAN.replace("1.2", "1,2"): "line 7: in [1, 1,2, 1] a comma may be a decimal sign or a separator",
    "[lamp]\npower = 1,200\n": "lamp.power: the comma in 1,200 may be a decimal sign or group thousands",
    "[drawing]\nrevision = 1.10\n": "drawing.revision: 1.1 is not text. Put it in quotes",
    "\n" * 300_001: "too many lines",
    "a = 1\n" * 5001: "too many keys",
    "a = b" + " " * 200_000 + "c=": "line 1: this is not TOML",
    "a = " + "[" * 5000: "nested too deeply",
    CLEAN.replace("Grill", "Grill Ø100").encode("cp1252"): "drawing.title: the file's encoding is unclear",
    CLEAN.replace("Grill", "롑뿐잇 좋꽈").encode("cp949"): "Save the file as UTF-8",
    CLEAN.replace("Grill", "红外线烤架").encode("gbk"): "Save the file as UTF-8",
    CLEAN.replace("Grill", "Café crème").encode().replace("è".encode(), b"\xe8"): "Save the file as UTF-8",
}


@pytest.mark.parametrize("content", REFUSED, ids=range(len(REFUSED)))
def test_refuses_with_the_cause(load, content):
    with pytest.raises(DesignError) as refusal:
        load(content)
    assert REFUSED[content] in str(refusal.value)


@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(st.integers(0, len(CLEAN)), st.integers(0, 3), st.text(alphabet="[]{}=\"',;.#\\\n -e1", max_size=3))
def test_a_slip_of_the_finger_gives_a_design_or_a_refusal(tmp_path_factory, place, lost, typed):
    path = tmp_path_factory.getbasetemp() / "slip.toml"
    path.write_text(CLEAN[:place] + typed + CLEAN[place + lost :])
    try:
        assert 5 <= Design.load(path).product.width <= 1000
    except DesignError as refusal:
        assert refusal.cause
