"""Tailor a mirror: choose its size where that is open, and fit its sheets for the grill in use."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from itertools import chain, count

from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.heat.network import ROOM
from cq_reflector.solver.profile.profile import Profile
from cq_reflector.solver.quality.survey import Effort
from cq_reflector.solver.sizing.advice import meets_product
from cq_reflector.solver.sizing.passage import crowds_passage
from cq_reflector.solver.sizing.solve import check_profile
from cq_reflector.solver.tailoring.fitting import Fitting, Round
from cq_reflector.solver.tailoring.stored import faces_of, restored
from cq_reflector.solver.use.circumstances import Housed, Use
from cq_reflector.solver.use.parameters import Requirements

TRIAL = (Round(grills=24, rays=100_000, steps=6, firmness=0.1), Round(32, 100_000, 5, 0.3), Round(32, 150_000, 4))
"""The rounds after which a size is judged."""
FINISH = (Round(80, 150_000, 5),)
BELOW = (Round(8, 1_000_000, 10, firmness=0.1), Round(8, 1_500_000, 6), Round(8, 3_000_000, 4))
"""Only a tenth of the rays reach the lower mirrors, so they need more."""
JUDGING = Effort(samples=120, retraced=5, rays=150_000)
MARGIN = 0.94
"""A size is kept if it stays within this share of each limit, because the report samples other grills."""
LIGHT_MARGIN = 1.01
WORTH_THE_METAL = 0.93
"""If no size meets the requirements, a larger one must bring the worst figure down to this share."""
PATIENCE = 2
"""The search ends after this many sizes in a row that are not worth their metal."""
RETREATS = (1, 0.9, 0.75, 0.5, 0.25)
"""The shares of the correction that are tried, until one gives a mirror that can be made."""
POINTS = 2401
SEED = 2**31 - 1
STAGE = "Tailoring the mirror"


class Trial:
    """One size of mirror. It is fitted and judged only as far as the search for a size asks."""

    def __init__(self, fitting: Fitting, wanted: Requirements, done: Callable[[], None]) -> None:
        self.fitting, self.wanted, self.done = fitting, wanted, done

    @cached_property
    def fitted(self) -> Fitting:
        """The fitting after its first rounds."""
        self.fitting.run(TRIAL, self.done)
        return self.fitting

    @cached_property
    def heat(self) -> float:
        """The greater of the mirror's temperature and its stress, as a share of its limit. It needs no fitting."""
        unfitted = self.fitting.running()
        limit = min(self.wanted.mirror_temperature or unfitted.profile.metal.ruined, unfitted.profile.metal.ruined)
        return max((unfitted.hottest - ROOM) / (limit - ROOM), *unfitted.strain)

    @cached_property
    def worst(self) -> float:
        """The worse of the two figures of evenness, as a share of its limit."""
        figures = self.fitted.running().figures(JUDGING, self.fitting.seed // 2)
        around = figures.around / self.wanted.around if self.wanted.around else 0.0
        return max(figures.spread / self.wanted.spread, around)


def tailor(
    analytic: Profile,
    use: Use,
    wanted: Requirements | None = None,
    larger: Iterable[Profile] = (),
    progress: Callable[[str, float], None] | None = None,
    seed: int = SEED,
) -> Profile:
    """Return the mirror that lights the products most evenly in use. It has no warnings of its own yet.

    It has the size of the analytic mirror, or else of the first of the `larger` ones that meets the requirements. It
    samples grills and rays of its own, so the part does not change with `tracing.rays` or `tracing.seed`, and the
    report judges it on others.
    """
    rounds, wanted = count(1), wanted or Requirements()
    least_flux = LIGHT_MARGIN * (wanted.least_flux or 0.0)

    def done() -> None:
        if progress:
            progress(STAGE, 1 - 0.75 ** next(rounds))

    housed = Housed()
    with suppress(DesignError):  # A mirror can be had without its grill. Building that will say what is wrong.
        housed = use.housing(analytic)

    def others() -> Iterator[Trial]:
        for mirror in larger:
            with suppress(DesignError):
                if not meets_product(mirror) and not crowds_passage(mirror):
                    yield Trial(Fitting(mirror, use, use.housing(mirror), seed, least_flux), wanted, done)

    fitting = _smallest(Trial(Fitting(analytic, use, housed, seed, least_flux), wanted, done), others()).fitted
    fitting.run(FINISH, done)
    profile = _makeable(fitting)
    if profile.reflector.underside:
        below = Fitting(profile, use, fitting.housed, seed, underside=True)
        below.run(BELOW, done)
        profile = _makeable(below)
    if progress:
        progress(STAGE, 1.0)
    return restored(fitting.profile, faces_of(profile.sheets))


def _smallest(best: Trial, larger: Iterator[Trial]) -> Trial:
    """Return the first size that meets the requirements, or else the one that comes nearest without wasting metal.

    A size that gets too hot is not fitted at all. No size is judged unless there is a larger one to choose.
    """
    while (following := next(larger, None)) and best.heat > MARGIN:
        best = following
    in_vain = 0
    for trial in chain([following], larger) if following else ():
        if best.worst <= MARGIN or in_vain == PATIENCE:
            break
        is_better = trial.worst <= max(MARGIN, WORTH_THE_METAL * best.worst)
        best, in_vain = (trial, 0) if is_better else (best, in_vain + 1)
    return best


def _makeable(fitting: Fitting) -> Profile:
    """Return the fitted mirror if it passes the solver's checks, or else one that goes part of the way to it."""
    for share in RETREATS:
        with suppress(DesignError):
            made = fitting.made(fitting.start + share * (fitting.coefficients - fitting.start), POINTS)
            check_profile(made)
            if not crowds_passage(made) or crowds_passage(fitting.profile):
                return made
    return fitting.profile
