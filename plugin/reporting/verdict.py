"""The answer that the report opens with: whether the design is fit to build, and what to change first."""

from collections.abc import Sequence
from dataclasses import dataclass

from cq_reflector.reporting.entries import entry, group, listing
from cq_reflector.reporting.requirements import Requirement
from cq_reflector.solver.parameters import Method

OF_EVENNESS = ("spread", "around")


@dataclass(frozen=True)
class Verdict:
    """`cautions` counts the warnings that are no faults. `change_first` is None if the design is fit to build."""

    requirements: tuple[Requirement, ...]
    cautions: int
    change_first: str | None

    @property
    def fit_to_build(self) -> bool:
        return self.change_first is None


def judge(method: Method, requirements: Sequence[Requirement], faults: Sequence[str], cautions: int) -> Verdict:
    """Judge a design by its requirements and by its faults, which start with the gravest.

    An analytic mirror that is too uneven comes before the faults, because another mirror changes most of them.
    """
    missed = next((each for each in requirements if not each.met), None)
    if missed and (not faults or (method == Method.ANALYTIC and missed.name in OF_EVENNESS)):
        return Verdict(tuple(requirements), cautions, missed.shortcoming)
    return Verdict(tuple(requirements), cautions, next(iter(faults), None))


ENTRY = group(
    "verdict",
    "The answer that the report opens with.",
    entry(
        "fit_to_build",
        "It is true only if every requirement is met and the design has no fault.",
        lambda verdict: verdict.fit_to_build,
    ),
    listing(
        "requirements",
        "One line for each key of `[requirements]` that has a value.",
        entry(
            "name",
            "The key. The touch temperature also gives `touch_temperature_glass` and `touch_temperature_handle`.",
            lambda line: line.name,
        ),
        entry("limit", "The limit, in the unit of the key.", lambda line: line.limit),
        entry("value", "The design's value. It is null for a product that never gets done.", lambda line: line.value),
        entry("met", "Whether the value keeps the limit.", lambda line: line.met),
        entry("title", "The name in words.", lambda line: line.title),
        entry("limit_text", "The limit in words, with its unit.", lambda line: line.bound),
        entry("value_text", "The value with its unit.", lambda line: line.shown(line.value)),
        of=lambda verdict: verdict.requirements,
    ),
    entry("cautions", "How many of the warnings are no faults. Read them even so.", lambda verdict: verdict.cautions),
    entry(
        "change_first", "What to change first. It is null if nothing needs it.", lambda verdict: verdict.change_first
    ),
)
"""The key of report.json that is read from a `Verdict`."""
