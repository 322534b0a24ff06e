"""Checks and exports seeded designs over all keys, and follows the remedy of each refusal.

    python tests/long/any_designs.py [COUNT [FIRST_SEED [ONLY]]]

It fails on a traceback, on a remedy that names no value or does not help, and where `check` passes a design that
`build` refuses. ONLY limits the export as `--only` does, such as to "flat" for a quicker run.
Each design comes from its own seed, and its line is printed at once, so a run can go on from any FIRST_SEED.
"""

import sys
import tempfile
import time
import traceback
import warnings
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

import cq_reflector as cqr
from support.any_design import after_remedy, any_design

MOST_REMEDIES = 10


def outcome(seed, only):
    """Return what became of a design, and the fault of ours if there is one."""
    tables, followed = any_design(seed), {}
    for count in range(MOST_REMEDIES):
        is_checked = False
        try:
            design = cqr.Design(**tables)
            cqr.report(design)
            is_checked = True
            with tempfile.TemporaryDirectory() as folder:
                cqr.export(design, folder, only)
            return ("built after remedies" if count else "built at once"), None
        except cqr.DesignError as error:
            if is_checked:
                return "passed check alone", str(error)
            if (subject := (error.key, error.cause[:15])) in followed:
                return "remedy failed", f"{followed[subject]} And then: {error}"
            followed[subject] = error
            if (tables := after_remedy(tables, error)) is None:
                return "remedy without a value", str(error)
        except Exception:
            return "traceback", traceback.format_exc(-4)
    return "remedy failed", f"It is still refused after {MOST_REMEDIES} remedies."


def main(count="300", first="0", only=None):
    warnings.simplefilter("ignore", cqr.DesignWarning)
    outcomes = Counter()
    for seed in range(int(first), int(first) + int(count)):
        start = time.process_time()
        name, fault = outcome(seed, only)
        outcomes[name] += 1
        print(f"{seed}: {name}, in {time.process_time() - start:.0f} s. {fault or ''}", flush=True)
    print(*(f"{number} {name}" for name, number in sorted(outcomes.items())), sep="\n")
    return any(not name.startswith("built") for name in outcomes)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
