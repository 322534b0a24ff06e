import codecs
from collections import Counter

import cadquery as cq
import ezdxf
import ezdxf.path
import pytest
import shapely

from cq_reflector.drawings.writers.cut_files import write_cut_file
from cq_reflector.geometry.export.bom import write_bom
from cq_reflector.geometry.export.cost import added, stock_uses
from cq_reflector.geometry.export.spreadsheet import write_table
from cq_reflector.geometry.model.part import FlatPattern, Text
from cq_reflector.geometry.plane.contour import upright_slot
from support.exported import grill_of, plain_part, rows_of
from support.grills import built


def row_for(tmp_path, **fields):
    (row,) = rows_of(
        write_bom(grill_of(plain_part("block", cq.Solid.makeBox(1, 1, 1), **fields)), tmp_path / "bom.csv")
    )
    return row


def test_the_list_adds_up_to_the_grill(tmp_path):
    grill = built("default")
    rows = rows_of(write_bom(grill, tmp_path / "new" / "bom.csv"))
    assert [int(row["item"]) for row in rows] == list(range(1, len(rows) + 1))
    counted = Counter(instance.part.name for instance in grill.instances if instance.name != "product")
    assert {row["name"]: int(row["quantity"]) for row in rows} == counted
    assert sum(float(row["total_mass_kg"]) for row in rows) == pytest.approx(grill.mass, abs=0.001)
    assert all(float(row["mass_kg"]) > 0 for row in rows)
    by_name = {row["name"]: row for row in rows}
    reflector, lamp = by_name["reflector"], by_name["lamp"]
    assert (reflector["thickness_mm"], reflector["blank_size_mm"]) == ("1", "275 x 214")
    assert (reflector["material"], reflector["made_or_bought"]) == ("Stainless steel AISI 304", "made")
    assert float(reflector["mass_kg"]) == pytest.approx(0.466, abs=0.0005)
    assert (lamp["blank_size_mm"], lamp["made_or_bought"]) == ("", "bought")


def test_the_figures_for_a_quote_are_those_of_the_cut_files(tmp_path):
    grill = built("default")
    rows, total = rows_of(write_bom(grill, tmp_path / "bom.csv")), 0.0
    assert list(rows[0])[9:14] == ["made_or_bought", "sheet_area_m2", "cut_length_m", "pierces", "bends"]
    for item, row in zip(grill.items, rows, strict=True):
        if item.part.flat is None:
            assert row["cut_length_m"] == row["pierces"] == ""
            continue
        write_cut_file([item.part.flat], tmp_path / "cut.dxf")
        drawn = ezdxf.readfile(tmp_path / "cut.dxf").modelspace()
        paths = [ezdxf.path.make_path(each) for each in drawn.query('*[layer=="CUT"]')]
        rings = [shapely.Polygon([point.vec2 for point in path.flattening(0.001)]) for path in paths]
        length, areas = sum(ring.length for ring in rings) / 1000, [ring.area * 1e-6 for ring in rings]
        assert float(row["cut_length_m"]) == pytest.approx(length, rel=2e-4)
        assert float(row["sheet_area_m2"]) == pytest.approx(2 * max(areas) - sum(areas), abs=1e-5)
        assert (int(row["pierces"]), int(row["bends"])) == (len(rings), len(drawn.query('LINE[layer=="BEND"]')))
        total += item.quantity * length
    assert added(stock.work for stock in stock_uses(grill)).cut_length == pytest.approx(total, rel=2e-4)


def test_a_blanks_size_includes_its_arcs(tmp_path):
    flat = FlatPattern(0.5, upright_slot((10, 25), 20, 50))
    assert row_for(tmp_path, flat=flat)["blank_size_mm"] == "20 x 50"


@pytest.mark.parametrize("title", ['Лампа "КИ", Ø10; 50%', "two\nlines"])
def test_text_comes_back_as_typed(tmp_path, title):
    assert row_for(tmp_path, title=Text(title))["description"] == title
    assert (tmp_path / "bom.csv").read_bytes().startswith(codecs.BOM_UTF8 + b"item,name,")


@pytest.mark.parametrize("title", ["=1+1", "+5 V", "-x", "@home", " =A1"])
def test_text_that_looks_like_a_formula_is_marked_as_text(tmp_path, title):
    assert row_for(tmp_path, title=Text(title))["description"] == f"'{title}"


def test_numbers_are_plain(tmp_path):
    path = write_table(tmp_path / "table.csv", "abcde", [(100, -1.5, 2e-5, -1e-9, None)], decimals=5)
    assert path.read_bytes().endswith(b"\r\n100,-1.5,0.00002,0,\r\n")
