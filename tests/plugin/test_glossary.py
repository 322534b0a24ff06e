"""The labelled picture of the manual names every size."""

import re
import runpy
from dataclasses import fields
from pathlib import Path

import pytest
from matplotlib.text import Text

import cq_reflector as cqr

SCRIPT = Path(__file__).parents[2] / "docs" / "draw_sizes.py"


@pytest.mark.filterwarnings("ignore::cq_reflector.DesignWarning")
def test_the_picture_has_every_size_of_the_section_and_no_unknown_key():
    texts = " ".join(text.get_text() for text in runpy.run_path(str(SCRIPT))["sizes_figure"]().findobj(Text))
    labelled, design = set(re.findall(r"\b[a-z]+\.[a-z_]+", texts)), cqr.Design()
    docs = {
        f"{table}.{key.name}": key.metadata["doc"]
        for table in ("product", "lamp", "reflector", "grate", "housing", "tolerances")
        for key in fields(getattr(design, table))
        if "doc" in key.metadata
    }
    sizes = {
        name for name, doc in docs.items() if re.search(r"\bmm\b", doc) and not name.endswith(("outline", "_range"))
    }
    assert len(sizes) > 25
    assert sizes <= labelled <= docs.keys()
