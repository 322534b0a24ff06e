"""A drawing's number belongs to its part. tests/long/drawing_numbers.py checks every preset and the seeded designs."""

import pytest

from cq_reflector.geometry.export.bom import write_bom
from cq_reflector.geometry.model.part import Source
from cq_reflector.geometry.release.numbers import REGISTER, drawing_number
from support.exported import rows_of
from support.grills import HOUSINGS, built, grill_of

RELEASED = (
    *("reflector", "end-plate", "sheet-stop", "tie-rod", "emitter-mount", "mount-post", "body", "partition"),
    *("heat-shield", "back-cover", "bottom-pan", "sill", "rail", "guide", "grate", "drip-tray", "door", "hinge-bar"),
    "control-panel",
)
"""The drawings of the default grill, as workshops have them from the releases that numbered them by their items."""


def test_the_numbers_that_were_released_stay():
    assert [drawing_number(name) for name in RELEASED] == [f"IR-100.{item:03d}" for item in range(1, 20)]


def test_no_two_names_share_a_number():
    assert len(set(REGISTER.values())) == len(REGISTER)
    assert drawing_number("bracket", "АБВГ.68") == "АБВГ.68.bracket"


@pytest.mark.parametrize(
    "case", [case if case == "default" else pytest.param(case, marks=pytest.mark.long) for case in HOUSINGS]
)
def test_every_made_part_is_in_the_register(case):
    made = {part.name for part in built(case).parts if part.source == Source.MADE}
    assert made - REGISTER.keys() == set(), "Give each the next free number in geometry/release/numbers.py"


@pytest.mark.filterwarnings("ignore::cq_reflector.DesignWarning")
def test_a_second_end_plate_moves_the_items_but_no_number(tmp_path):
    grills = built("default"), grill_of(product={"flux": [1, 1.1]})[0]
    usual, skewed = ({row["name"]: row for row in rows_of(write_bom(it, tmp_path / "bom.csv", "X1"))} for it in grills)
    assert usual["body"]["item"] != skewed["body"]["item"]
    assert (skewed["body"]["drawing_number"], skewed["lamp"]["drawing_number"]) == ("X1.007", "")
    assert [
        name for name in usual.keys() & skewed if usual[name]["drawing_number"] != skewed[name]["drawing_number"]
    ] == []
    assert skewed["end-plate-left"]["drawing_number"] not in {row["drawing_number"] for row in usual.values()}
