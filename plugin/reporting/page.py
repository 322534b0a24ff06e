"""report.html: one file, with its pictures inside, that needs no network."""

import re
from base64 import b64encode
from collections.abc import Collection
from importlib.resources import files

from jinja2 import Environment, FunctionLoader, StrictUndefined
from markupsafe import Markup, escape

from cq_reflector.reporting.data import Report
from cq_reflector.reporting.pictures import figures
from cq_reflector.reporting.pictures.workpiece import temperature_map
from cq_reflector.solver.heat.touch import touched

LINKS = (
    ("drawings", "drawings/set.pdf", "All drawings"),
    ("drawings", "drawings/", "Each drawing as DXF"),
    ("step", "step/assembly.step", "The whole model"),
    ("step", "step/", "Each part as STEP"),
    ("stl", "stl/", "Each part as STL"),
    ("flat", "flat/", "Files for the cutter"),
    ("flat", "forming/", "Data for forming"),
    (None, "bom.csv", "The parts list"),
    (None, "profile.csv", "Points of the mirror"),
    (None, "design.toml", "Every value used"),
    (None, "report.json", "This report as data"),
)
"""The files beside the page: the group of outputs that writes each, its path, and what it holds."""
SINKS = {
    "product": "On the product",
    "mirror": "In the mirror faces",
    "filament": "Back on the filament",
    "backs": "On the backs and edges of the sheets",
    "steam": "In the steam",
    "grate": "On the grate",
    "escaped": "Past the mirror and the product",
    "coating": "In the lamp's coating",
}


def render_page(report: Report, outputs: Collection[str] = ()) -> str:
    """Give the text of the page. It links to the files of the groups in `outputs`, and to those of every build."""
    environment = Environment(
        loader=FunctionLoader(lambda name: files(__package__).joinpath(name).read_text(encoding="utf-8")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        optimized=False,  # Each template is used once, so optimising it would only cost time.
    )
    environment.filters.update(number=_number, percent=_percent, with_code=_with_code)
    pictures = {name: _data_address("svg+xml", svg.encode()) for name, svg in _figures(report).items()}
    if report.subject.grill:
        from cq_reflector.reporting.pictures.grill_view import grill_picture

        pictures["grill"] = _data_address("png", grill_picture(report.subject.grill))
    heat = report.heat.assessment
    return environment.get_template("page.html").render(
        report.as_dict(),
        design=report.subject.design,
        profile=report.subject.profile,
        top=report.optics.traced.top,
        underside=report.optics.traced.underside,
        reading=report.subject.design.outline_reading,
        faults=report.faults,
        movement=report.optics.movement,
        outside=touched(heat.steady.parts)[0].temperature if heat.model.enclosure else None,
        pictures=pictures,
        links=[(path, words) for group, path, words in LINKS if group is None or group in outputs],
        sinks=SINKS,
    )


def _figures(report: Report) -> dict[str, str]:
    profile, traced = report.subject.profile, report.optics.traced
    drawn = {
        "section": figures.section_figure(profile),
        "flux": figures.flux_figure(profile, traced.top, report.optics.bare.top),
        "top_map": figures.heat_map(profile, traced.top),
        **{name: figures.chart_figure(chart) for name, chart in report.heat.charts().items()},
    }
    if profile.reflector.underside:
        drawn["underside_map"] = figures.heat_map(profile, traced.underside, underside=True)
    if report.belt:
        drawn["dose"] = figures.chart_figure(report.belt.chart())
    if report.workpiece:
        drawn["warming"] = figures.chart_figure(report.workpiece.chart())
        drawn["warm_section"] = temperature_map(report.workpiece)
    if reading := report.subject.design.outline_reading:
        drawn["outline"] = figures.outline_figure(reading.used, reading.held, reading.places)
    return drawn


def _data_address(kind: str, content: bytes) -> str:
    return f"data:image/{kind};base64,{b64encode(content).decode()}"


def _number(value: float | None, decimals: int = 1) -> str:
    return "–" if value is None else f"{value:.{decimals}f}".replace("-", "−")


def _with_code(message: str) -> Markup:
    """Give a message as HTML, in which whatever stands between backticks is set as code."""
    return Markup(re.sub("`([^`]+)`", r"<code>\1</code>", escape(message)))


def _percent(fraction: float, decimals: int = 1) -> str:
    return f"{_number(100 * fraction, decimals)}\N{NO-BREAK SPACE}%"
