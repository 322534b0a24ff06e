"""Checks the default design with each number of the design file at each of its two limits.

    python tests/long/key_limits.py [TABLE ...]

Each must give a report or a `DesignError`. Where the key shapes a part, a design that passes must also build.
"""

import json
import sys
import traceback
import warnings
from collections import Counter

import cq_reflector as cqr
from cq_reflector.design.schema import TABLES, keys_of

SHAPING = ("product", "lamp", "reflector", "housing", "grate", "sheet_metal")
CONTEXTS = {"belt": {"housing": {"kind": "heater"}, "product": {"shape": "flat"}}}
ONLY_SLOW = ("tracing.rays",)


def outcome(key, value):
    tables = {"tracing": {"rays": 10_000}} | CONTEXTS.get(key.table, {})
    try:
        design = cqr.Design(**tables | {key.table: tables.get(key.table, {}) | {key.name: key.kind(value)}})
        json.dumps(cqr.report(design), allow_nan=False)
    except cqr.DesignError:
        return "refused"
    if key.table in SHAPING:
        cqr.make_assembly(design)
    return "accepted"


def main(*names):
    warnings.simplefilter("ignore", cqr.DesignWarning)
    outcomes = Counter()
    keys = [key for name in names or TABLES if name != "cutouts" for key in keys_of(TABLES[name]).values()]
    for key in keys:
        for value in key.limits if key.limits and key.kind in (int, float) and str(key) not in ONLY_SLOW else ():
            try:
                name, fault = outcome(key, value), ""
            except Exception:
                name, fault = "failed", traceback.format_exc(-3)
            outcomes[name] += 1
            print(f"{key} = {value:g}: {name}. {fault}", flush=True)
    print(*(f"{number} {name}" for name, number in sorted(outcomes.items())), sep="\n")
    return bool(outcomes["failed"])


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
