"""Seeded designs over all keys, and a reader of remedies that changes a design as a person would."""

import copy
import random
import re
import tomllib

from cq_reflector.design.schema import PATH_KEYS, TABLES, keys_of
from support.cases import typed_design

TEXTS = ("Grill & Co.", "Гриль №2", "50% {A\\B}", "x")
CHOSEN = ("product.shape", "tracing.rays", "housing.kind")
SHEET_PARTS = {"grill": ("body", "back-cover", "drip-tray"), "heater": ("emitter-mount",)}


def any_design(seed):
    """Return the tables of a typed design, made longer, into a row or a heater, and with a few keys of any table."""
    tables, dice = typed_design(seed), random.Random(f"any {seed}")
    if dice.random() < 0.5:
        del tables["sheet_metal"]
    if dice.random() < 0.3:
        tables["product"]["length"] = 50 * dice.randint(10, 30)
    if dice.random() < 0.15:
        tables["lamp"]["count"] = dice.randint(2, 4)
    if dice.random() < 0.1:
        tables["reflector"]["method"] = "tailored"
    kind = "heater" if dice.random() < 0.3 else "grill"
    tables["housing"], tables["tracing"] = {"kind": kind}, {"rays": 100_000}
    tables["drawing"] = {"standard": dice.choice(["iso", "eskd"])}
    if dice.random() < 0.2:
        tables["cutouts"] = [
            {"part": dice.choice(SHEET_PARTS[kind]), "at": [dice.randint(-200, 200) for _ in "xyz"], "diameter": 4}
            for _ in range(dice.randint(1, 3))
        ]
    keys = [
        key
        for name, table in TABLES.items()
        for key in keys_of(table).values()
        if name not in ("cutouts", "tailored", "release") and str(key) not in (*PATH_KEYS, *CHOSEN)
    ]
    for key in dice.sample(keys, 6):
        if (value := _value(key, dice)) is not None:
            tables.setdefault(key.table, {})[key.name] = value
    if (dice := random.Random(f"lists {seed}")).random() < 0.25:
        for add in dice.sample((_add_ranges, _add_ranges, _add_flux, _add_fragments, _add_limits, _add_window), 2):
            add(tables, dice)
    return tables


def _add_ranges(tables, dice):
    for name in ("width", "height"):
        size = tables["product"].get(name, 100 if name == "width" else 20)
        tables["product"][f"{name}_range"] = [round(size * dice.uniform(*ends)) for ends in ((0.6, 1), (1, 1.3))]


def _add_flux(tables, dice):
    tables["product"]["flux"] = [round(dice.uniform(0.8, 1.3), 2) for _ in range(dice.randint(2, 5))]


def _add_fragments(tables, dice):
    edge, inner = dice.randint(3, 40), round(dice.uniform(0.7, 1) * max(100, tables["product"].get("width", 100)))
    outer = round(inner * dice.uniform(1.1, 1.4))
    pieces = (((0, edge), outer), ((edge, 180 - edge), inner), ((180 - edge, 180), outer))
    tables["reflector"]["fragments"] = [{"beta": beta, "start_radius": radius} for beta, radius in pieces]


def _add_limits(tables, dice):
    name, limits = dice.choice(("reflector.length", "body.length")), dice.choice(("h12", "±0.3", "+0.5/-0.2", "±3"))
    tables.setdefault("tolerances", {})["dimensions"] = {name: limits}


def _add_window(tables, dice):
    """Add a rectangular cutout."""
    part, at = dice.choice(SHEET_PARTS[tables["housing"]["kind"]]), [dice.randint(-200, 200) for _ in "xyz"]
    tables.setdefault("cutouts", []).append({"part": part, "at": at, "size": [dice.randint(3, 60) for _ in "uv"]})


def _value(key, dice):
    """Return a value that the key allows: mostly one near its default, and now and then one of its limits."""
    if key.choices or key.kind in (bool, str):
        return dice.choice(key.choices or {bool: (True, False), str: TEXTS}[key.kind])
    if key.kind not in (int, float) or not key.limits:
        return None
    low, high = key.limits
    usual = key.default or (max(low, high / 1000) * high) ** 0.5
    value = dice.choice(key.limits) if dice.random() < 0.15 else usual * dice.lognormvariate(0, 0.4)
    return key.kind(min(max(float(f"{value:.3g}"), low), high))


_VALUE = r'"[^"]*"|\[[^=]*?\](?!\])|true|false|-?\d+(?:\.\d+)?(?:e[+-]?\d+)?'


def after_remedy(tables, error):
    """Return the tables after the first change that a refusal advises, or None if it names no value."""
    tables = copy.deepcopy(tables)
    if size := re.fullmatch(r'tolerances\.dimensions\."(.*)"', error.key):
        stated, advised = tables["tolerances"]["dimensions"], re.search(r'"(.*?)"', error.remedy)
        limits = stated.pop(size[1])
        if advised:
            stated |= {advised[1]: limits} if error.remedy.startswith("The nearest") else {size[1]: advised[1]}
        return tables if advised or error.remedy.startswith("Remove") else None
    table, _, name = error.key.partition(".")
    cutout = re.match(r"in cutout (\d+)", error.cause)

    def entries(key):
        owner, _, name = key.rpartition(".")
        if cutout:
            return tables["cutouts"][int(cutout[1]) - 1], name
        if not owner:
            owner = next((each for each in (table, *TABLES) if each in TABLES and name in keys_of(TABLES[each])), table)
        return tables.setdefault(owner, {}), name

    advice = re.split(r", or |\. ", error.remedy)[0]
    changes = re.findall(rf"([\w.]+) = ({_VALUE})", advice)
    if not changes and name and (value := re.search(_VALUE, advice)):
        changes = [(error.key, value[0])]
    dropped = [error.key] if not changes and re.match(r"(Leave|Remove|Keep one)\b", advice) else []
    if others := re.search(r"with (.*?) left out", error.remedy):
        dropped += re.split(", | and ", others[1])
    for key, value in changes:
        found, name = entries(key)
        is_text = isinstance(found.get(name), str) and advice.startswith("Shorten")
        found[name] = found[name][: int(value)] if is_text else tomllib.loads(f"value = {value}")["value"]
    for key in dropped:
        found, name = entries(key)
        found.pop(name, None)
    return tables if changes or dropped else None
