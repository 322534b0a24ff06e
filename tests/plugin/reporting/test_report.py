import json
import re
from base64 import b64decode
from functools import cache
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest

from cq_reflector.design.design import Design
from cq_reflector.reporting.data import make_report
from cq_reflector.reporting.page import render_page
from cq_reflector.reporting.pictures.family import family_figure
from cq_reflector.solver.sizing.solve import family, solve_profile

TITLE = '<script>alert("50% & {{ 1 + 1 }}")</script> Гриль'


def report_for(**tables):
    design = Design(tracing={"rays": 1_000_000}, **tables)
    return make_report(design, solve_profile(design.product, design.lamp, design.reflector))


@cache
def open_ended():
    return report_for(reflector={"end_mirrors": False}, drawing={"title": TITLE}, cooking={"batch_mass": 0.4})


class Page(HTMLParser):
    def __init__(self, report):
        super().__init__()
        self.tags, self.addresses, self.text = set(), [], ""
        self.feed(render_page(report))

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.addresses += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def test_the_figures_are_the_reference_ones():
    data = json.loads(json.dumps(open_ended().as_dict(), allow_nan=False))
    traced, bare = data["irradiance"]["traced"], data["irradiance"]["traced_no_mirror"]
    assert (data["format"], data["mass_kg"], data["reflector"]["blank_width_mm"]) == (1, None, 214)
    assert data["reflector"]["start_radius_mm"] == pytest.approx(88.982, abs=0.002)
    assert data["irradiance"]["ideal_kw_m2"] == pytest.approx(23.09, abs=0.005)
    assert (traced["mean_kw_m2"], bare["mean_kw_m2"]) == pytest.approx((18.8, 4.8), rel=0.01)
    assert (traced["around"], traced["whole"], bare["whole"]) == pytest.approx((0.09, 0.16, 1), abs=0.015)
    assert sum(data["power_w"].values()) == pytest.approx(1000)
    assert data["cooking"]["time_s"] == pytest.approx(390, rel=0.005)
    assert data["cooking"]["no_mirror"]["output_kg_h"] == pytest.approx(1.0667, rel=0.001)


def test_facets_and_tolerances_cost_evenness():
    data = open_ended().as_dict()
    assert data["irradiance"]["traced_step_bent"]["around"] > data["irradiance"]["traced"]["around"]
    assert data["tolerances"]["loss"] > 0


def test_tolerances_that_do_not_suit_the_design_are_a_warning():
    assert report_for().warnings == ()
    (warning,) = report_for(reflector={"variant": "axial-access"}).warnings
    assert "cq-reflector tolerance" in warning


def test_the_page_needs_no_network_and_keeps_text_as_text():
    page = Page(open_ended())
    assert not page.tags & {"script", "link", "iframe"}
    assert TITLE in page.text
    assert len(page.addresses) == 4
    for address in page.addresses:
        svg = b64decode(address.removeprefix("data:image/svg+xml;base64,"))
        assert len(list(ElementTree.fromstring(svg).iter())) > 50
        assert all(link.startswith((b"#", b"data:")) for link in re.findall(rb'href="([^"]*)', svg))


def test_the_page_tells_ideal_from_traced():
    text = Page(open_ended()).text
    assert "Ideal: an endless line lamp23.09" in text
    assert re.search(r"Traced: smooth, rolled sheets18\.[6-9]", text)


def test_an_underside_and_a_product_that_never_gets_done():
    report = report_for(reflector={"underside": True, "variant": "side-access"}, lamp={"power": 50})
    page = Page(report)
    assert report.as_dict()["cooking"]["time_s"] is None
    assert "never reaches 75 °C" in page.text
    assert "Underside, traced" in page.text
    assert len(page.addresses) == 5


def test_the_family_plot_draws_each_member():
    design = Design()
    (axes,) = family_figure(family(design.product, design.lamp, design.reflector, [90, 120])).axes
    starts = [line.get_xydata()[0] for line in axes.lines if line.get_label().startswith("start radius")]
    assert [abs(complex(*start)) for start in starts] == pytest.approx([90, 120])
