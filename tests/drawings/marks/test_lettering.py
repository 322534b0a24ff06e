import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cq_reflector.design.design import Design
from cq_reflector.drawings.marks.lettering import fit, lettering_fault, text_width, wrap
from cq_reflector.drawings.parameters import MAX_CHARACTERS, Drawing
from cq_reflector.solver.errors import DesignError
from support.sheets import dejavu_advances, librecad_advances, need

LETTERS = [chr(code) for code in (*range(32, 127), *range(0x410, 0x450))] + list("ІіЇїЄєҐґЁё±×Ø°²«»")


def test_room_is_kept_for_each_letter_in_both_fonts():
    need("librecad")
    widest = {letter: max(dejavu_advances()[letter], librecad_advances()[letter]) for letter in LETTERS}
    assert {letter: width for letter, width in widest.items() if text_width(letter, 1, 1) < width - 0.005} == {}


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.text(LETTERS, max_size=80), st.floats(8, 100), st.floats(4, 25))
def test_a_fitted_text_keeps_its_letters_and_stays_in_its_cell(text, width, depth):
    lines, height = fit(text, 5, width, depth)
    assert "".join(lines).replace(" ", "") == text.replace(" ", "")
    assert max(text_width(line, height) for line in lines) <= width + 1e-9
    assert len(lines) * height <= depth


@pytest.mark.parametrize(
    ("text", "fault"),
    [("烤架 2", "no 烤 (U+70E4), 架"), ("ग्रिल", "has no"), ("גריל", "reverse"), ("A شواية", "reverse")],
)
def test_a_text_that_the_pdf_would_get_wrong_is_found(text, fault):
    assert fault in lettering_fault(text)


def test_latin_greek_and_cyrillic_texts_are_lettered():
    assert lettering_fault("Grill № 5, Żółć, Ψησταριά, Ґриль «Їжак» ±Ø²") is None


def test_lines_break_between_words():
    assert wrap("polish the inner face", 2.5, text_width("polish the inn", 2.5)) == ["polish the", "inner face"]


def test_a_number_stays_with_its_unit():
    assert wrap("glass, sheet 3 mm", 2.5, text_width("glass, sheet 3 m", 2.5)) == ["glass, sheet", "3 mm"]


@pytest.mark.parametrize("name", MAX_CHARACTERS)
def test_a_field_that_is_too_long_is_refused_by_name(name):
    Drawing(**{name: "x" * MAX_CHARACTERS[name]})
    with pytest.raises(DesignError, match=rf"drawing\.{name}.*{MAX_CHARACTERS[name]} or fewer"):
        Drawing(**{name: "x" * (MAX_CHARACTERS[name] + 1)})


@pytest.mark.parametrize("character", "\n\r\t\0\u2028")
def test_a_control_character_cannot_reach_a_dxf_file(character):
    with pytest.raises(DesignError, match=r"drawing\.title.*control character"):
        Design(drawing={"title": f"a{character}0"})
