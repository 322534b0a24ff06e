"""Designs to start from: a few whole grills, and one design for each shape, variant and option."""

import math
from typing import Any, NamedTuple

STARTER_FILE = "grill.toml"
STARTER_PRESET = "kitchen"


class Preset(NamedTuple):
    doc: str
    tables: dict[str, dict[str, Any]]


def _steak(count: int = 37) -> list[tuple[float, float]]:
    """Return an arch that is 100 mm wide, and thicker towards the back."""
    angles = (math.pi * step / (count - 1) for step in range(count))
    return [(round(50 * math.cos(t), 3), round(22 * math.sin(t) * (1 + math.cos(t) / 4), 3)) for t in angles]


def _held(profile: float) -> dict[str, float]:
    """Return a tighter zone for the profile."""
    return {"profile": profile}


_FRAGMENTS = [
    {"beta": (0, 15), "start_radius": 115},
    {"beta": (15, 165), "start_radius": 90},
    {"beta": (165, 180), "start_radius": 115},
]

_RATED = {"rated_power": 1000}

GRILLS = {
    "kitchen": Preset(
        "A grill for real steaks that are laid by hand, with a casing that is safe to touch",
        {
            "product": {"width_range": (80, 120), "height_range": (15, 30)},
            "lamp": {"model": "sk15-350"},
            "reflector": {"method": "tailored"},
            "requirements": {
                "spread": 0.07,
                "around": 0.25,
                "least_flux": 11,
                "mirror_temperature": 290,
                "touch_temperature": 65,
            },
            "housing": {"casing": True},
            "tolerances": {"placement": 5},
        },
    ),
    "tailored": Preset(
        "The published grill, with its 214 mm steel mirror tailored for one steak at its marks",
        {
            "lamp": _RATED,
            "reflector": {"method": "tailored", "blank_width": 214, "back": "black"},
            "tolerances": _held(0.2),
        },
    ),
    "published": Preset("The published grill, with its analytic mirror and its 1000 W lamp", {"lamp": _RATED}),
    "forgiving": Preset(
        "A larger tailored mirror, for one product that may lie 3 mm off centre",
        {"lamp": _RATED, "reflector": {"method": "tailored"}, "tolerances": {"placement": 3}},
    ),
    "salamander": Preset(
        "Three lamps with tailored mirrors over a flat product",
        {
            "product": {"shape": "flat", "width": 350, "length": 500},
            "lamp": {"count": 3},
            "reflector": {"method": "tailored"},
            "tolerances": _held(0.2),
        },
    ),
}
"""Whole designs."""

OPTIONS = {
    "default": Preset("Every key at its default: an analytic steel mirror over a half ellipse", {}),
    "half-circle": Preset(
        "A product that is half a cylinder",
        {"product": {"shape": "half-circle", "width": 60}},
    ),
    "ellipse": Preset("A product with an elliptic section", {"product": {"shape": "ellipse"}}),
    "flat": Preset("A slab, of which the top is lit", {"product": {"shape": "flat"}}),
    "outline": Preset("A steak that is thicker at the back", {"product": {"shape": "outline", "outline": _steak()}}),
    "uneven": Preset("A fifth more heat on the thick middle", {"product": {"flux": (1, 1.2, 1)}}),
    "soiled": Preset("Even heat from a mirror that is dull at its apex", {"reflector": {"reflectance_at_apex": 0.5}}),
    "axial-access": Preset(
        "A vented tunnel, loaded from its end",
        {"reflector": {"variant": "axial-access"}, "tolerances": _held(0.15)},
    ),
    "side-access": Preset(
        "A window along the door side", {"reflector": {"variant": "side-access"}, "tolerances": _held(0.15)}
    ),
    "own-fragments": Preset(
        "A tunnel of three chosen fragments",
        {"reflector": {"variant": "axial-access", "fragments": _FRAGMENTS}, "tolerances": _held(0.2)},
    ),
    "underside": Preset("Two more mirrors, which light the underside", {"reflector": {"underside": True}}),
    "aluminium": Preset("A polished aluminium mirror", {"reflector": {"material": "aluminium"}}),
    "ribs": Preset(
        "Open ends, with ribs in place of end mirrors",
        {"reflector": {"end_mirrors": False}},
    ),
    "heater": Preset("The cassette alone, to be built into your own machine", {"housing": {"kind": "heater"}}),
    "eskd": Preset("Drawings to ESKD, in Ukrainian", {"drawing": {"standard": "eskd"}}),
}
"""The default design with one option each."""

PRESETS = GRILLS | OPTIONS


def find_preset(name: str) -> Preset:
    from cq_reflector.design.schema import choose

    return PRESETS[choose("preset", name, list(PRESETS))]
