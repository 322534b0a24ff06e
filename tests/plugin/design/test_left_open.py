import pickle
import tomllib

import pytest

import cq_reflector as cqr
from cq_reflector.design.text import used_text

OPEN = cqr.Design(product={"width": 300, "height": 60})
STATED = OPEN.replace(lamp={"height": 90})


def test_a_key_that_is_left_open_reads_as_its_usual_value_but_makes_another_design():
    assert OPEN.lamp.height == STATED.lamp.height == 90
    assert OPEN != STATED
    assert cqr.solve(OPEN).lamp.height > 90
    with pytest.raises(cqr.DesignError, match=r"lamp\.height"):
        cqr.solve(STATED)


@pytest.mark.parametrize("design", [OPEN, STATED], ids=["open", "stated"])
def test_every_dump_loads_as_the_same_design(design):
    assert cqr.Design(**design.model_dump()) == design
    assert cqr.Design.model_validate_json(design.model_dump_json()) == design
    assert cqr.Design(**tomllib.loads(used_text(design))) == design
    assert pickle.loads(pickle.dumps(design)) == design
