"""The warnings of a command, held back so that they are printed once, and in their place."""

import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from cq_reflector.errors import DesignWarning


class HeldWarnings:
    def __init__(self, caught: list[warnings.WarningMessage]) -> None:
        self._caught = caught

    def show(self, gravest: Sequence[str] = ()) -> None:
        """Print the warnings so far. Those that are among the `gravest` come first, in that order."""
        messages = [str(warning.message) for warning in self._caught]
        self._caught.clear()
        sys.stdout.flush()
        for message in dict.fromkeys([*(each for each in gravest if each in messages), *messages]):
            print(f"Warning: {message}", file=sys.stderr, flush=True)


@contextmanager
def held_warnings() -> Iterator[HeldWarnings]:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", DesignWarning)
        yield HeldWarnings(caught)
