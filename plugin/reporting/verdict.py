"""The answer that the report opens with: whether the design is fit to build, and what to change first."""

from collections.abc import Sequence
from dataclasses import dataclass

from cq_reflector.reporting.entries import entry, group
from cq_reflector.solver.parameters import Method

MOST_UNEVEN = 0.2
"""Above this unevenness around, one strip of the product is done long before another, and the mirror misses its aim."""
WORTH_TAILORING = 0.05
"""Tailoring brings a mirror well under this unevenness around."""
TAILOR = 'Set reflector.method = "tailored", which corrects the mirror for the real lamp and its glass.'


@dataclass(frozen=True)
class Verdict:
    """`change_first` is None if nothing needs a change."""

    fit_to_build: bool
    change_first: str | None


def judge(method: Method, around: float, faults: Sequence[str], warnings: Sequence[str]) -> Verdict:
    """Judge a design by its unevenness around as drawn, and by its faults and warnings, which start with the gravest.

    Tailoring comes before the faults, because it changes the mirror and with it most of them.
    """
    uneven, may_tailor = f"The heat is uneven by {100 * around:.0f} % around the product.", method == Method.ANALYTIC
    if around > MOST_UNEVEN and may_tailor:
        return Verdict(False, f"{uneven} {TAILOR}")
    if faults:
        return Verdict(False, faults[0])
    if around > MOST_UNEVEN:
        return Verdict(False, f"{uneven} {warnings[0] if warnings else 'Try a larger mirror or a smaller product.'}")
    return Verdict(True, f"{uneven} {TAILOR}" if may_tailor and around > WORTH_TAILORING else None)


ENTRY = group(
    "verdict",
    "The answer that the report opens with.",
    entry(
        "fit_to_build",
        f"It is false if the heat is uneven by more than {100 * MOST_UNEVEN:g} % around, or if the design has a fault.",
        lambda verdict: verdict.fit_to_build,
    ),
    entry(
        "change_first", "What to change first. It is null if nothing needs it.", lambda verdict: verdict.change_first
    ),
)
"""The key of report.json that is read from a `Verdict`."""
