"""The surfaces that a hand can reach, and the temperatures at which they burn it, in °C."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

BARE_METAL_LIMIT = 65.0
"""Bare metal burns the skin in one second from here."""
BURNS = {"metal": (43.0, 55.0, 65.0), "glass": (43.0, 66.0, 80.0), "handle": (43.0, 55.0, 60.0)}
"""What burns in hours, in 10 s and in 1 s, by ISO 13732-1 and EN 13202, read at second hand.

A handle is held, and not only brushed. So its figures lie well below those of its plastic, which are 70 and 85.
"""
OUTER_PARTS = (
    {"metal": ("casing_roof", "casing_walls", "casing_floor"), "glass": ("casing_door",), "handle": ("handle",)},
    {"metal": ("roof", "walls", "floor", "bay_walls"), "glass": ("door",), "handle": ("handle",)},
    {"metal": ("mirror",)},
)
"""The outside of a casing, of a single box and of a heater. Each hides those after it."""


@dataclass(frozen=True)
class Touch:
    """An outer `part` of the network. Its `kind` is "metal", "glass" or "handle"."""

    kind: str
    part: str
    temperature: float
    limit: float


def outer_parts(parts: Mapping[str, float], metal_limit: float = BARE_METAL_LIMIT) -> tuple[Touch, ...]:
    """Return each outer part, with the limit at which it burns as quickly as bare metal does at `metal_limit`."""
    outside = next(each for each in OUTER_PARTS if each["metal"][0] in parts)
    return tuple(
        Touch(kind, name, parts[name], _as_quickly(kind, metal_limit))
        for kind, names in outside.items()
        for name in names
        if name in parts
    )


def touched(parts: Mapping[str, float], metal_limit: float = BARE_METAL_LIMIT) -> tuple[Touch, ...]:
    """Return the hottest outer metal, the glass and the handle. A heater has only metal, which is its mirror."""
    hottest = {each.kind: each for each in sorted(outer_parts(parts, metal_limit), key=lambda each: each.temperature)}
    return tuple(hottest[kind] for kind in BURNS if kind in hottest)


def _as_quickly(kind: str, metal_limit: float) -> float:
    """Beyond the ends of the table, the difference from metal stays as it is there."""
    return metal_limit + float(np.interp(metal_limit, BURNS["metal"], np.subtract(BURNS[kind], BURNS["metal"])))
