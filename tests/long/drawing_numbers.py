"""Build every preset and 300 seeded designs, and check that no drawing number ever changes its part.

    python tests/long/drawing_numbers.py [COUNT]

The presets are built with their analytic mirrors, because tailoring adds and renames no part.
"""

import sys
import tempfile
import warnings
from collections import defaultdict
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from cq_reflector.design.presets import PRESETS
from cq_reflector.geometry.export.bom import write_bom
from support.exported import rows_of
from support.grills import grill_of, remedied


def assemblies(count):
    for preset in PRESETS.values():
        yield grill_of(**preset.tables | {"reflector": preset.tables.get("reflector", {}) | {"method": "analytic"}})[0]
    yield from filter(None, (remedied(seed)[0] for seed in range(count)))


def main(count=300):
    warnings.simplefilter("ignore")
    names, built = defaultdict(set), 0
    with tempfile.TemporaryDirectory() as folder:
        for assembly in assemblies(count):
            built += 1
            for row in rows_of(write_bom(assembly, Path(folder) / "bom.csv")):
                if row["made_or_bought"] == "made":
                    names[row["drawing_number"]].add(row["name"])
    shared = {number: parts for number, parts in names.items() if len(parts) > 1}
    unlisted = [number for number in names if not number.rpartition(".")[2].isdecimal()]
    print(f"{built} designs, {len(names)} numbers, {len(set().union(*names.values()))} parts")
    print(f"Numbers with several parts: {shared}\nParts that the register lacks: {unlisted}")
    return bool(shared or unlisted) or len(names) != len(set().union(*names.values()))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
