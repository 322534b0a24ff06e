"""Build 300 seeded designs as people would type them, follow each refusal's remedy, and count the outcomes.

    python tests/long/typed_designs.py [FIRST LAST]

Every third design gets a casing. Each grill is then bent, put together, loaded and serviced. The run fails unless 90 %
build at once, all the others build after the remedies that they are given, and no part is ever in the way.
"""

import sys
import warnings
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from support.grills import remedied
from support.motion import faults


def main(first=0, last=299):
    warnings.simplefilter("ignore")
    outcomes, blocked = Counter(), 0
    for seed in range(first, last + 1):
        grill, layout, refusals = remedied(seed, casing=seed % 3 == 2)
        outcomes["not built" if grill is None else f"built after {len(refusals)} remedies"] += 1
        if grill and (found := faults(grill, layout)):
            print(f"{seed}: {found}", flush=True)
            blocked += 1
        for refusal in refusals:
            print(f"{seed}: {refusal}", flush=True)
    print(*(f"{count} {outcome}" for outcome, count in sorted(outcomes.items())), sep="\n")
    return blocked + outcomes["not built"] > 0 or outcomes["built after 0 remedies"] < 0.9 * outcomes.total()


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
