"""report.html: one file, with its figures inside, that needs no network."""

from base64 import b64encode
from importlib.resources import files
from io import BytesIO

import matplotlib.style
from jinja2 import Environment, FunctionLoader, StrictUndefined
from matplotlib.figure import Figure

from cq_reflector.reporting import plots
from cq_reflector.reporting.data import Report

STYLE = {"svg.fonttype": "none", "svg.hashsalt": "report", "font.sans-serif": ["DejaVu Sans", "Arial"]}


def render_page(report: Report) -> str:
    loader = FunctionLoader(lambda name: files(__package__).joinpath(name).read_text(encoding="utf-8"))
    environment = Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters.update(number=_number, percent=_percent)
    template = environment.get_template("page.html")
    with matplotlib.style.context(["default", STYLE]):
        pictures = {name: _data_address(figure) for name, figure in _figures(report).items()}
    return template.render(
        report.as_dict(), design=report.subject.design, profile=report.subject.profile, pictures=pictures
    )


def _figures(report: Report) -> dict[str, Figure]:
    profile, traced = report.subject.profile, report.optics.traced
    figures = {
        "section": plots.section_figure(profile),
        "flux": plots.flux_figure(profile, traced.top, report.optics.bare.top),
        "heat": plots.heat_figure(profile, traced.top),
        **{name: plots.chart_figure(chart) for name, chart in report.heat.charts().items()},
    }
    if profile.reflector.underside:
        figures["underside"] = plots.heat_figure(profile, traced.underside, underside=True)
    return figures


def _data_address(figure: Figure) -> str:
    svg = BytesIO()
    figure.savefig(svg, format="svg", metadata=dict.fromkeys(["Creator", "Date", "Format", "Type"]))
    return "data:image/svg+xml;base64," + b64encode(svg.getvalue()).decode()


def _number(value: float | None, decimals: int = 1) -> str:
    return "–" if value is None else f"{value:.{decimals}f}"


def _percent(fraction: float, decimals: int = 1) -> str:
    return f"{100 * fraction:.{decimals}f}\N{NO-BREAK SPACE}%"
