"""Solve many seeded designs, follow the remedy of each that is refused, and count how many then solve.

    python tests/long/follow_remedies.py [TYPED CARELESS]

The typed designs are those that people would type. The careless ones also state sizes that were picked at random.
"""

import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from cq_reflector.solver.errors import DesignError
from support.cases import careless_design, followed, solve_tables, typed_design


def run(make, count):
    """Print what became of the designs, and return how many were still refused after their remedy."""
    at_once, stuck, slowest = 0, 0, (0.0, 0)
    for seed in range(count):
        tables, start = make(seed), time.process_time()
        try:
            solve_tables(tables)
            at_once += 1
        except DesignError as error:
            try:
                solve_tables(followed(tables, error))
            except (DesignError, AssertionError) as again:
                stuck += 1
                print(f"seed {seed}: {error}\n    and then: {again}")
        slowest = max(slowest, (time.process_time() - start, seed))
    print(f"{make.__name__}: {at_once} of {count} solve at once, and {stuck} do not after their remedy.")
    print("The slowest took {:.1f} s (seed {}).".format(*slowest))
    return stuck


if __name__ == "__main__":
    typed, careless = map(int, sys.argv[1:] or (300, 100))
    sys.exit(bool(run(typed_design, typed) + run(careless_design, careless)))
