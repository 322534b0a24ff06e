from string import Formatter

import pytest

from cq_reflector.drawings.marks.language import Words, catalogue
from cq_reflector.drawings.parameters import Drawing, Language, Standard
from cq_reflector.drawings.writers.dxf import LIBRECAD_NUMERO, NUMERO
from cq_reflector.geometry.model.part import Text
from cq_reflector.solver.metals import MirrorMaterial
from support.sheets import dejavu_advances, librecad_advances, need
from support.templates import templates_in_source


def fields(template):
    return sorted((name, spec) for _, name, spec, _ in Formatter().parse(template) if name)


def test_the_catalogue_holds_just_the_texts_of_the_source():
    assert set(catalogue()) == templates_in_source() | {Drawing().title, *(each.metal.title for each in MirrorMaterial)}


@pytest.mark.parametrize("language", ["uk", "ru"])
def test_a_translation_keeps_its_fields(language):
    assert [english for english, texts in catalogue().items() if fields(texts[language]) != fields(english)] == []


@pytest.mark.parametrize(("language", "foreign"), [("uk", "ыэъёЫЭЪЁ"), ("ru", "іїєґІЇЄҐ")])
def test_a_translation_keeps_to_its_alphabet(language, foreign):
    assert [texts[language] for texts in catalogue().values() if set(texts[language]) & set(foreign)] == []


def test_both_fonts_have_every_letter():
    need("librecad")
    letters = {
        letter for english, texts in catalogue().items() for text in (english, *texts.values()) for letter in text
    }
    assert letters - set(dejavu_advances()) == set()
    assert (letters - {NUMERO} | set(LIBRECAD_NUMERO)) - set(librecad_advances()) == set()


def test_numbers_take_the_language_s_decimal_sign_and_file_names_do_not():
    text = Text("{a} {b:.2f} {name}", {"a": 0.5, "b": 1.0, "name": "a.dxf"})
    assert Words(Language.UKRAINIAN).text(text) == "0,5 1,00 a.dxf"
    assert Words(Language.ENGLISH).text(text) == "0.5 1.00 a.dxf"


@pytest.mark.parametrize(("value", "text"), [(100, "100"), (-0.001, "0"), (2.499, "2.5"), (-1.15, "-1.15")])
def test_numbers_are_short(value, text):
    assert Words(Language.ENGLISH).number(value) == text


def test_the_language_follows_the_standard_unless_given():
    assert Drawing().sheet_language == "en"
    assert Drawing(standard=Standard.ESKD).sheet_language == "uk"
    assert Drawing(standard=Standard.ESKD, language=Language.RUSSIAN).sheet_language == "ru"
