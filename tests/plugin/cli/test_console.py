"""What a console gets if its encoding lacks our signs."""

import io
import sys

import pytest

from cq_reflector.cli.console import print_on_any_console

TEXT = "275 × 214 mm, 21 kW/m², −3 °C, Ø0.5, ±1, β"


@pytest.mark.parametrize(
    ("encoding", "given", "expected"),
    [
        ("cp1251", f"Гриль {TEXT}", "Гриль 275 x 214 mm, 21 kW/m2, -3 °C, dia. 0.5, ±1, beta"),
        ("cp1252", TEXT, "275 × 214 mm, 21 kW/m², -3 °C, Ø0.5, ±1, beta"),
        ("ascii", f"{TEXT} é я", "275 x 214 mm, 21 kW/m2, -3 deg C, dia. 0.5, +/-1, beta e \\u044f"),
        ("utf-8", TEXT, TEXT),
    ],
)
def test_only_the_signs_that_are_missing_are_spelled_out(encoding, given, expected, monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    monkeypatch.setattr(sys, "stdout", stream)
    monkeypatch.setattr(sys, "stderr", stream)
    print_on_any_console()
    stream.write(given)
    assert stream.buffer.getvalue().decode(encoding) == expected
