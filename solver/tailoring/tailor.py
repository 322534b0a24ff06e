"""Tailor a mirror: choose its size where that is open, fit its sheets, and keep the best that can be made."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import count

from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.parameters import Reflector
from cq_reflector.solver.profile.profile import Profile
from cq_reflector.solver.sizing.solve import check_profile
from cq_reflector.solver.tailoring.conditions import Demands
from cq_reflector.solver.tailoring.fitting import Candidate, Fitting, Round
from cq_reflector.solver.tailoring.sizes import mirrors_to_try
from cq_reflector.solver.tailoring.stored import faces_of, restored

TRIAL = (Round(600_000, 14, soft_steps=10), Round(900_000, 10))
"""The rounds after which a size is judged."""
FINISH = (Round(900_000, 8), Round(900_000, 8), Round(1_500_000, 6), Round(3_000_000, 4), Round(3_000_000, 0))
BELOW = (
    Round(4_000_000, 15),
    Round(4_000_000, 8),
    Round(4_000_000, 8),
    Round(6_000_000, 6),
    Round(12_000_000, 4),
    Round(12_000_000, 0),
)
"""Only a tenth of the rays reach the lower mirrors, so they need more."""
GOOD_ENOUGH = (0.02, 0.1, 0.06)
"""A size is kept if it promises this unevenness: as drawn, with an error of the lamp, and with a misplaced product."""
WORTH_THE_METAL = 0.8
"""If no size does, a larger one must bring the cost down to this share."""
RETREATS = (1, 0.75, 0.5, 0.25)
"""The shares of the correction that are tried, until one gives a mirror that can be made."""
POINTS = 2401
STAGE = "Tailoring the mirror"


def tailor(
    analytic: Profile,
    demands: Demands,
    given: Reflector | None = None,
    progress: Callable[[str, float], None] | None = None,
    *,
    height_is_open: bool = False,
) -> Profile:
    """The mirror that lights the product most evenly, as made and as used. It has no warnings of its own yet.

    It keeps the analytic mirror's size, unless `given`, the table as the designer stated it, leaves that open. It uses
    rays of its own, so the part does not change with `tracing.rays` or `tracing.seed`, and a later trace checks it.
    """
    rounds = count(1)

    def done() -> None:
        if progress:
            progress(STAGE, 1 - 0.8 ** next(rounds))

    # A higher lamp does nothing for a misplaced product.
    mirrors = mirrors_to_try(
        given or analytic.reflector, analytic, may_raise_lamp=height_is_open and not demands.placement
    )
    fitting, tried = _best_size(mirrors, demands, done)
    profile = _makeable(fitting, [*tried, *fitting.run(FINISH, done)])
    if profile.reflector.underside:
        below = Fitting(profile, demands, underside=True)
        profile = _makeable(below, below.run(BELOW, done))
    if progress:
        progress(STAGE, 1.0)
    return restored(fitting.profile, faces_of(profile.sheets))


def _best_size(
    mirrors: Iterator[Profile], demands: Demands, done: Callable[[], None]
) -> tuple[Fitting, list[Candidate]]:
    best: tuple[float, Fitting, list[Candidate]] | None = None
    for mirror in mirrors:
        fitting = Fitting(mirror, demands, underside=False)
        tried = list(fitting.run(TRIAL, done))
        cost, arounds, within_room = fitting.promise()
        if within_room and all(around <= bound for around, bound in zip(arounds, GOOD_ENOUGH, strict=True)):
            return fitting, tried
        if best is None or cost < WORTH_THE_METAL * best[0]:
            best = cost, fitting, tried
    assert best is not None
    return best[1:]


def _makeable(fitting: Fitting, candidates: Iterable[Candidate]) -> Profile:
    """The best candidate that passes the solver's checks, or the best that comes of going part of the way to it."""
    ranked = sorted(candidates, key=lambda candidate: candidate.cost)[:3]
    for share in RETREATS:
        for candidate in ranked:
            with suppress(DesignError):
                made = fitting.made(fitting.start + share * (candidate.coefficients - fitting.start), POINTS)
                check_profile(made)
                return made
    return fitting.profile
