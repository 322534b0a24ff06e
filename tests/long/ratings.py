"""Sweep the powers and sizes of grills, and check that no bought part runs above its rating without a fault.

    python tests/long/ratings.py [COUNT]

The advice of each fault, and of each caution on touch, is followed and must end it. The parts are chosen on one set of
rays and judged on another.
"""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from support.heat import swept

if __name__ == "__main__":
    count, faulty, failed = int(sys.argv[1]) if sys.argv[1:] else 200, 0, 0
    for seed in range(count):
        had_fault, wrong = swept(seed)
        faulty, failed = faulty + had_fault, failed + bool(wrong)
        if wrong:
            print(f"seed {seed}: {wrong}", flush=True)
    print(f"{count - faulty} of {count} have no fault of heat, and {failed} are wrong after their advice.")
    sys.exit(bool(failed))
