"""The register of drawing numbers. A number belongs to the name of a made part, whatever else a design holds.

Workshops keep drawings for years. So a new part takes the next free number, and no number is ever changed or used
again, not even that of a part which is no longer made.
"""

from string import ascii_lowercase

DEFAULT_STEM = "IR-100"

REGISTER = {
    "reflector": 1,
    "end-plate": 2,
    "sheet-stop": 3,
    "tie-rod": 4,
    "emitter-mount": 5,
    "mount-post": 6,
    "body": 7,
    "partition": 8,
    "heat-shield": 9,
    "back-cover": 10,
    "bottom-pan": 11,
    "sill": 12,
    "rail": 13,
    "guide": 14,
    "grate": 15,
    "drip-tray": 16,
    "door": 17,
    "hinge-bar": 18,
    "control-panel": 19,
    "end-plate-left": 20,
    "end-plate-right": 21,
    "reflector-under-back": 22,
    "reflector-under-front": 23,
    "cradle-rib": 24,
    "cradle-rib-left": 25,
    "cradle-rib-right": 26,
    "grate-guide": 27,
    "tray-guide": 28,
    "hinge-pad": 29,
    "tray-handle": 30,
    "contact-cover": 31,
    "lead-duct": 32,
    "casing-front": 33,
    "casing-cover": 34,
    "casing-left": 35,
    "casing-right": 36,
    "casing-pane": 37,
    "middle-rib": 38,
    "cassette-specification": 100,
    **{f"reflector-{lamp}": 100 + lamp for lamp in range(1, 9)},
    **{f"reflector-{letter}": number for number, letter in enumerate(ascii_lowercase, 121)},
}


def drawing_number(name: str, stem: str = "") -> str:
    """Return the number of a made part's drawing. `stem` is the number of the whole.

    A part that the register lacks has its name in place of the digits, so it never takes the number of another.
    """
    return f"{stem or DEFAULT_STEM}.{f'{REGISTER[name]:03d}' if name in REGISTER else name}"
