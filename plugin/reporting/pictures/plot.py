"""A pair of axes, drawn as SVG.

The report needs only lines, areas and labels. To load matplotlib and draw them with it would take a tenth of the
time of a build.
"""

import math
from collections.abc import Sequence
from html import escape

import numpy as np

from cq_reflector.reporting.chart import INK
from cq_reflector.solver.arrays import Array

WIDTH, PLOT_HEIGHT, FONT = 480, 250, 13
"""Sizes in the picture's own units. The letters stay readable when a telephone shows it 340 pixels wide."""
LEFT, RIGHT, TOP, BELOW, LEGEND_ROW = 56, 16, 10, 44, 19
LETTER_WIDTH = 0.56 * FONT
MOST_TICKS = 8
GRID = "#e6e8eb"
DASHES = {"solid": "none", "dashed": "6 4", "dotted": "1.5 3"}

Range = tuple[float, float]


class Plot:
    """Axes that cover the given ranges. With `to_scale`, one range grows until a unit is equally long on both axes."""

    def __init__(self, x_label: str, y_label: str, x_range: Range, y_range: Range, *, to_scale: bool = False) -> None:
        self.labels = x_label, y_label
        self.size = np.array([WIDTH - LEFT - RIGHT, PLOT_HEIGHT], float)
        low, high = np.array([x_range, y_range], float).T
        self.span = np.where(high > low, high - low, 1.0)
        if to_scale:
            self.span = self.size * (self.span / self.size).max()
        self.low = (low + high - self.span) / 2
        self.marks: list[str] = []
        self.legend: dict[str, str] = {}

    def line(self, points: Array, colour: str, width: float = 1.6, style: str = "solid", label: str = "") -> None:
        """Draw a polyline. A label puts it into the legend."""
        pen = f'fill="none" stroke="{colour}" stroke-width="{width:g}" stroke-dasharray="{DASHES[style]}"'
        self.marks.append(f'<path d="{self._path(points)}" {pen}/>')
        if label:
            self.legend[label] = f'<path d="M0 -4H20" {pen}/>'

    def area(self, points: Array, colour: str, label: str = "") -> None:
        """Fill a polygon. Its thin edge of the same colour closes the seams between neighbours."""
        self.marks.append(f'<path d="{self._path(points)}Z" fill="{colour}" stroke="{colour}" stroke-width=".6"/>')
        if label:
            self.legend[label] = f'<path d="M0 -10h20v11h-20Z" fill="{colour}"/>'

    def dots(self, points: Array, colour: str, label: str = "") -> None:
        """Draw a dot at each point. Points that share a pixel get one dot."""
        pen = f'stroke="{colour}" stroke-width="4.5" stroke-linecap="round"'
        pixels = np.unique(self._pixels(points).round(), axis=0).tolist()
        self.marks.append(f'<path d="{"".join(f"M{x:g},{y:g}h0" for x, y in pixels)}" {pen}/>')
        if label:
            self.legend[label] = f'<path d="M10 -4h0" {pen}/>'

    def ring(self, centre: Sequence[float], pixels: float, colour: str, label: str = "") -> None:
        """Mark a place with a ring, whose radius does not depend on the scale."""
        (x, y), pen = self._pixels(np.array(centre, float)), f'fill="none" stroke="{colour}" stroke-width="1.5"'
        self.marks.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{pixels:g}" {pen}/>')
        if label:
            self.legend[label] = f'<circle cx="10" cy="-4" r="5" {pen}/>'

    def svg(self, colour_bar: Sequence[tuple[str, str]] = ()) -> str:
        """Give the picture. A `colour_bar` is a row of colours with their labels, and takes the place of the legend."""
        top, bottom = TOP + PLOT_HEIGHT + BELOW, TOP + PLOT_HEIGHT
        below, rows = _colour_bar(colour_bar, top) if colour_bar else self._legend(top)
        box = f'x="{LEFT}" y="{TOP}" width="{self.size[0]:g}" height="{PLOT_HEIGHT}"'
        height = top + rows * LEGEND_ROW + 4
        return "\n".join(
            [
                f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}"'
                f' viewBox="0 0 {WIDTH} {height}" font-family="Arial, Helvetica, sans-serif" font-size="{FONT}"'
                f' fill="{INK}" stroke-linejoin="round">',
                f'<clipPath id="inside"><rect {box}/></clipPath>',
                *self._grid(),
                '<g clip-path="url(#inside)">',
                *self.marks,
                "</g>",
                f'<path d="M{LEFT} {TOP}V{bottom}H{WIDTH - RIGHT}" fill="none" stroke="{INK}" stroke-width=".8"/>',
                _text(self.labels[0], LEFT + self.size[0] / 2, bottom + 35),
                f'<g transform="rotate(-90)">{_text(self.labels[1], -TOP - PLOT_HEIGHT / 2, FONT)}</g>',
                *below,
                "</svg>",
            ]
        )

    def _pixels(self, points: Array) -> Array:
        return (points - self.low) / self.span * self.size * (1, -1) + (LEFT, TOP + PLOT_HEIGHT)

    def _path(self, points: Array) -> str:
        """Give the data of an SVG path. Of the points that follow each other within one pixel, the first is kept."""
        pixels = self._pixels(np.asarray(points, float))
        keep = np.concatenate([[True], np.diff(pixels.round(), axis=0).any(axis=1)])
        keep[-1] = True
        return "M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in pixels[keep].tolist())

    def _grid(self) -> list[str]:
        marks = []
        for value in _ticks(self.low[0], self.span[0]):
            x = self._pixels(np.array([value, 0]))[0]
            marks.append(f'<path d="M{x:.1f} {TOP}v{PLOT_HEIGHT + 3}" stroke="{GRID}"/>')
            marks.append(_text(_tick_label(value), x, TOP + PLOT_HEIGHT + 17))
        for value in _ticks(self.low[1], self.span[1]):
            y = self._pixels(np.array([0, value]))[1]
            marks.append(f'<path d="M{LEFT - 3} {y:.1f}H{WIDTH - RIGHT}" stroke="{GRID}"/>')
            marks.append(_text(_tick_label(value), LEFT - 6, y + 4, "end"))
        return marks

    def _legend(self, top: float) -> tuple[list[str], int]:
        """Give the marks of the legend, and the number of rows that they fill."""
        marks, x, rows = [], math.inf, 0
        for label, sample in self.legend.items():
            width = 38 + LETTER_WIDTH * len(label)
            if x + width > WIDTH:
                x, rows = LEFT, rows + 1
            place = f"translate({x:.0f} {top + rows * LEGEND_ROW - 4})"
            marks.append(f'<g transform="{place}">{sample}{_text(label, 25, 0, "start")}</g>')
            x += width
        return marks, rows


def padded(values: Array, share: float = 0.05) -> Range:
    """Give the range of the values, with some room on both sides."""
    room = share * float(np.ptp(values))
    return float(values.min()) - room, float(values.max()) + room


def _ticks(low: float, span: float) -> list[float]:
    decade = 10.0 ** math.floor(math.log10(span / MOST_TICKS))
    step = next(decade * factor for factor in (1, 2, 5, 10, 20) if span / (decade * factor) <= MOST_TICKS)
    return [step * count for count in range(math.ceil(low / step - 1e-9), math.floor((low + span) / step + 1e-9) + 1)]


def _tick_label(value: float) -> str:
    return f"{value:g}".replace("-", "−")


def _colour_bar(steps: Sequence[tuple[str, str]], top: float) -> tuple[list[str], int]:
    width, marks = (WIDTH - LEFT - RIGHT) / len(steps), []
    for number, (colour, label) in enumerate(steps):
        x = LEFT + number * width
        marks.append(f'<rect x="{x:.1f}" y="{top + 3}" width="{width + 0.5:.1f}" height="13" fill="{colour}"/>')
        marks += [_text(label, x + width / 2, top + 32)] if label else []
    return marks, 2


def _text(words: str, x: float, y: float, anchor: str = "middle") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{escape(words)}</text>'
