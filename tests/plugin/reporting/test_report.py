"""report.json, its manual, and the page that shows it."""

import json
import re
from base64 import b64decode
from dataclasses import replace
from functools import cache
from html.parser import HTMLParser
from io import BytesIO
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
from PIL import Image

from cq_reflector.cache.assemblies import shared_assembly
from cq_reflector.cache.profiles import shared_profile, used_design
from cq_reflector.design.design import Design
from cq_reflector.output.groups import OUTPUTS
from cq_reflector.reporting.data import ENTRIES, make_report, with_grill
from cq_reflector.reporting.entries import documented
from cq_reflector.reporting.page import render_page
from support import report_keys

pytestmark = pytest.mark.filterwarnings("ignore::cq_reflector.DesignWarning")

TITLE = '<script>alert("50% & {{ 1 + 1 }}")</script> Гриль'


def report_for(**tables):
    design = Design(tracing={"rays": 1_000_000}, **tables)
    profile = shared_profile(design)
    return make_report(used_design(design, profile), profile)


@cache
def open_ended():
    return report_for(reflector={"end_mirrors": False}, drawing={"title": TITLE}, cooking={"batch_mass": 0.4})


@cache
def built():
    report = report_for(baking={})
    return with_grill(report, shared_assembly(Design(), report.subject.profile))


class Page(HTMLParser):
    """The tags, the links and the text of a page, and its pictures by their captions."""

    def __init__(self, report, outputs=()):
        super().__init__()
        self.tags, self.links, self.pictures, self.text = set(), [], {}, ""
        self.feed(render_page(report, outputs))
        self.text = " ".join(self.text.split())

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        attributes = dict(attrs)
        self.links += [attributes["href"]] if "href" in attributes else []
        if "src" in attributes:
            self.pictures[attributes["alt"]] = b64decode(
                re.fullmatch("data:image/.*;base64,(.*)", attributes["src"])[1]
            )

    def handle_data(self, data):
        self.text += data

    def picture(self, start):
        (found,) = [picture for caption, picture in self.pictures.items() if caption.startswith(start)]
        return found


def names_in(content, prefix=""):
    for name, value in content.items():
        yield prefix + name
        if isinstance(value, dict):
            yield from names_in(value, f"{prefix}{name}.")
        elif isinstance(value, list) and value and isinstance(value[0], dict):
            yield from names_in(value[0], f"{prefix}{name}[].")


def test_the_manual_is_current_and_has_every_key_of_the_file():
    manual = report_keys.PAGE.read_text(encoding="utf-8")
    assert manual == report_keys.current_page(), "Run tests/support/report_keys.py"
    assert [name for name in names_in(built().as_dict()) if f"`{name}`" not in manual] == []
    names, docs = zip(*documented(ENTRIES), strict=True)
    assert len(set(names)) == len(names)
    assert [doc for doc in docs if not doc.endswith(".") or "|" in doc] == []


def test_the_figures_are_the_reference_ones():
    data = json.loads(json.dumps(open_ended().as_dict(), allow_nan=False))
    traced, bare = data["irradiance"]["traced"], data["irradiance"]["traced_no_mirror"]
    assert (data["format"], data["mass_kg"], data["reflector"]["blank_width_mm"]) == (1, None, 214)
    assert data["reflector"]["start_radius_mm"] == pytest.approx(88.982, abs=0.002)
    assert data["irradiance"]["ideal_kw_m2"] == pytest.approx(23.09, abs=0.005)
    assert (traced["mean_kw_m2"], bare["mean_kw_m2"]) == pytest.approx((18.33, 4.84), rel=0.01)
    assert bare["whole"] == pytest.approx(1, abs=0.015)
    cells = np.array(traced["cells_kw_m2"]) / traced["mean_kw_m2"] - 1
    assert (abs(cells.mean(axis=1)).max(), abs(cells).max()) == pytest.approx((0.42, 0.46), abs=0.015)
    assert traced["around"] > abs(cells.mean(axis=1)).max(), "A sliding window finds more than fixed cells do."
    assert data["in_use"]["spread"] > traced["spread"]
    assert sum(data["power_w"].values()) == pytest.approx(1000)
    assert data["cooking"]["no_mirror"]["output_kg_h"] == pytest.approx(1.0667, rel=0.001)


def test_facets_and_tolerances_cost_evenness():
    data = open_ended().as_dict()
    assert data["irradiance"]["traced_step_bent"]["around"] != data["irradiance"]["traced"]["around"]
    assert data["tolerances"]["loss"] > 0


def test_tolerances_that_do_not_suit_the_design_are_a_fault():
    assert built().faults == ()
    report = report_for(lamp={"wall": 0}, tolerances={"profile": 3, "lamp_position": 3}, requirements={"spread": 1})
    assert "cq-reflector tolerance" in report.warnings[0]
    assert (report.verdict.fit_to_build, report.verdict.change_first) == (False, report.warnings[0])


def test_the_page_opens_with_the_answer():
    page, box = Page(built()), built().as_dict()["size_mm"]
    answer = page.text[: page.text.index("The light on the product")]
    assert re.search(r"Not fit to build yet Change this first. The spread in use is 2\d\.\d %", answer)
    order = [answer.index(words) for words in ("Requirement", "flux in use", "outer metal", "Warnings", "bom.csv")]
    assert order == sorted(order)
    assert "UAH" not in answer
    assert f"measures {box['length']:.0f} × {box['width']:.0f} × {box['height']:.0f} mm" in answer
    body = next(each.solid.BoundingBox() for each in built().subject.grill.instances if each.name == "body")
    assert body.xlen <= box["length"] < body.xlen + 15
    pixels = np.asarray(Image.open(BytesIO(page.picture("The grill")))).astype(int)
    assert 0.5 < (pixels.min(axis=2) < 250).mean() < 0.85
    is_product = pixels[..., 0] - pixels[..., 2] > 30
    assert is_product.mean() > 0.003, "The product should show through the door."


def test_the_play_of_the_grate_is_that_of_the_drawing_and_a_heater_has_none():
    play = built().as_dict()["play"]
    links = [link["play_mm"] for link in play["links"]]
    assert (play["worst_mm"], play["likely_mm"]) == pytest.approx((sum(links), np.linalg.norm(links)), abs=0.02)
    assert any(f"±{play['worst_mm']:.1f} " in str(note) for note in built().subject.grill.notes)
    assert f"up to {play['worst_mm']:.1f} mm to one side" in Page(built()).text
    assert report_for(housing={"kind": "heater"}).as_dict()["play"] is None


def test_the_verdict_is_not_plain_green_while_a_caution_stands():
    verdict = built().verdict
    report = with_grill(built(), built().subject.grill)
    report.__dict__["verdict"] = replace(verdict, change_first=None)
    assert verdict.cautions > 0
    assert 'class="verdict cautious"' in render_page(report)


@pytest.mark.long
def test_a_sheet_that_its_heat_would_bend_for_good_is_a_fault_with_a_power_that_serves():
    (fault,) = (text for text in report_for(lamp={"power": 2000}).faults if "bend for good" in text)
    power = float(re.search(r"lamp\.power = (\d+)", fault)[1])
    assert not [text for text in report_for(lamp={"power": power}).faults if "bend for good" in text]


def test_the_page_links_only_to_files_that_are_written():
    always = {"bom.csv", "profile.csv", "design.toml", "report.json"}
    for name, starts in OUTPUTS.items():
        links = {link for link in Page(open_ended(), [name]).links if not link.startswith("#")}
        assert always <= links
        assert all(link.startswith(starts) for link in links - always)
        assert name == "report" or links - always


def test_the_page_needs_no_network_and_keeps_text_as_text():
    page = Page(open_ended())
    assert not page.tags & {"script", "link", "iframe"}
    assert TITLE in page.text
    assert len(page.pictures) >= 4
    for svg in page.pictures.values():
        assert len(list(ElementTree.fromstring(svg).iter())) > 25
        assert b"href" not in svg
        assert b"nan" not in svg


def test_the_page_tells_ideal_from_traced_and_shows_what_errors_cost():
    text, data = Page(open_ended()).text, open_ended().as_dict()
    assert "Ideal: an endless line lamp23.09" in text
    assert re.search(r"Cold and exact18\.[2-5]", text)
    assert f"lies 3 mm to one side{100 * data['irradiance']['misplaced'][-1]['around']:.1f} %" in text
    assert all(each["cause"][1:] in text for each in data["tolerances"]["causes"])


@pytest.mark.long
def test_an_underside_and_a_product_that_never_gets_done():
    report = report_for(reflector={"underside": True, "variant": "side-access"}, lamp={"power": 50})
    page = Page(report)
    assert report.as_dict()["cooking"]["time_s"] is None
    assert "never reaches 75 °C" in page.text
    assert "Underside, traced" in page.text
    assert page.picture("The underside")


@pytest.mark.long
def test_the_page_shows_what_was_read_from_a_drawing(tmp_path):
    drawing = ezdxf.new(units=ezdxf.units.MM)
    drawing.modelspace().add_ellipse((500, 300), (50, 0), 0.45, 0, np.pi)
    drawing.modelspace().add_line((450, 300), (550, 300))
    drawing.modelspace().add_line((600, 300), (620, 330))
    drawing.saveas(tmp_path / "steak.dxf")
    page = Page(report_for(product={"outline": tmp_path / "steak.dxf"}))
    assert "comes from steak.dxf. It is 100.00 mm wide" in page.text
    assert "left out" in page.text.partition("What was read")[2].partition("The light on")[0].replace("was left", "")
    svg = page.picture("The outline").decode()
    assert all(words in svg for words in ("in the file", "as used", ">600<"))
    assert "What was read" not in Page(open_ended()).text
