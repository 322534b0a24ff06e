"""Feeds damaged files to the readers. Each must give a result or a `DesignError`, within two seconds.

    python tests/long/fuzz_readers.py [COUNT [FIRST_SEED [READER ...]]]

Each file comes from its own seed, so one failure is repeated with a count of 1, its seed and the same
readers. These are such as template, logo and scan; all are used unless you name some.
"""

import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from support.damage import READERS, SLOWEST, fuzz


def main(count=50_000, first=0, *readers):
    count, first = int(count), int(first)
    with tempfile.TemporaryDirectory() as folder:
        outcomes, failures, (slowest, seed) = fuzz(Path(folder), range(first, first + count), readers or READERS)
    for (reader, outcome), number in sorted(outcomes.items()):
        print(f"{reader:12} {outcome:8} {number}")
    print(*failures[:100], sep="\n")
    print(f"{count} files, {len(failures)} failures. The slowest, seed {seed}, took {slowest:.2f} s of processor time.")
    return bool(failures or slowest > SLOWEST)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
