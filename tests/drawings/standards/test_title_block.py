"""The user's own texts."""

import re
from functools import cache

import pytest
from ezdxf.math import Vec2
from ezdxf.tools.text import plain_text
from hypothesis import given, settings
from hypothesis import strategies as st

from cq_reflector.drawings.marks.marks import Label
from cq_reflector.drawings.parameters import MAX_CHARACTERS, Drawing, Language, Standard
from cq_reflector.drawings.writers.cad_text import literal_pieces
from cq_reflector.drawings.writers.drawing_set import DrawingSet
from support.sheets import in_memory, mirrors_alone, pdf_text, write_set

AWKWARD = r"50% {A\B} ^ %%c"
FIELDS = {
    "company": "ТОВ «Жар»",
    "number": "АРЖМ.001",
    "drawn_by": "A. B.",
    "checked_by": "C. D.",
    "approved_by": "E. F.",
    "date": "2026-03-01",
    "revision": "B",
}


@cache
def views():
    return DrawingSet(mirrors_alone())


@pytest.mark.parametrize("standard", Standard)
def test_an_awkward_title_appears_as_typed(standard, tmp_path):
    sheet = write_set(mirrors_alone(), Drawing(standard=standard, title=AWKWARD), tmp_path)["assembly"]
    assert sheet.fields["TITLE"] == AWKWARD
    assert AWKWARD in "".join(text for _, text, _ in sheet.texts)
    assert AWKWARD in pdf_text(tmp_path / "set.pdf")
    assert sheet.collisions() == []


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.text("%^\\{}<> cdpuoPJIU+0f;", max_size=12))
def test_no_piece_of_a_text_holds_a_code(text):
    pieces = [piece.text for piece in literal_pieces(Label(text, Vec2(0, 0)))]
    assert "".join(re.sub(r"\^ $", "^", plain_text(piece)) for piece in pieces) == text
    assert not any(re.search(r"%%|%<|\^[^ ]|\\[PU]|\{\\", piece) for piece in pieces)


@pytest.mark.parametrize("standard", Standard)
def test_the_user_s_fields_are_attributes_of_the_title_block(standard):
    sheets = in_memory(views().pages(Drawing(standard=standard, title="Body", **FIELDS)))
    expected = {name.upper(): text for name, text in FIELDS.items()} | {"NUMBER": "АРЖМ.001.001"}
    assert expected.items() <= sheets["reflector"].fields.items()
    assert sheets["assembly"].fields["TITLE"] == "Body"


@pytest.mark.parametrize("language", Language)
@pytest.mark.parametrize("standard", Standard)
def test_the_longest_fields_stay_in_their_cells(standard, language):
    fields = {name: ("WЩ_ " * most)[: most - 1] + "W" for name, most in MAX_CHARACTERS.items()}
    sheets = in_memory(views().pages(Drawing(standard=standard, language=language, **fields)))
    assert [fault for sheet in sheets.values() for fault in sheet.collisions()] == []
