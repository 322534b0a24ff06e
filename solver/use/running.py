"""A grill at its running temperature, and samples of it as it is made and loaded.

A hot sheet grows evenly with its plates. Its apex is hotter than its edges, so it also bows between the plates. A sheet
whose strength is not that of its tool lies off there too. The tracer knows only straight sheets. So each fifth of the
product is traced under the section of the sheets that lies above its middle. Real light mixes the sections, which
evens the heat a little more.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, lru_cache

import numpy as np
from scipy.special import ndtri

from cq_reflector.solver.arrays import Array, arc_lengths, interpolate
from cq_reflector.solver.forming.strength import free_size
from cq_reflector.solver.heat.loads import traced_loads
from cq_reflector.solver.heat.network import ROOM
from cq_reflector.solver.heat.parts import HeatModel
from cq_reflector.solver.heat.ribs import ribs_on
from cq_reflector.solver.profile.end_mirrors import plate_position
from cq_reflector.solver.profile.profile import Profile
from cq_reflector.solver.quality.flaws import all_zones, sample_flaws
from cq_reflector.solver.quality.results import ToleranceCost
from cq_reflector.solver.quality.survey import Effort, Figures, Sections, Survey
from cq_reflector.solver.quality.tolerance import QUICK, Study
from cq_reflector.solver.quality.waviness import LEAST_SLOPE_ERROR, sample_waves
from cq_reflector.solver.shell.deflection import Deflection, hot_deflection
from cq_reflector.solver.tracing.disturbance import STATIONS, Disturbance, SheetChange
from cq_reflector.solver.tracing.scene import scene_of
from cq_reflector.solver.tracing.trace import trace
from cq_reflector.solver.use.circumstances import Housed, Use

HEATING_RAYS = 500_000
PLACES = (0.0, 0.2, 0.4)
"""The middles of the product's fifths, as shares of its length from its own middle."""
STRIDES = np.sqrt([2, 3, 5, 7, 11])
"""Steps that fill five ranges together more evenly than chance does: width, height, place, play and strength."""
COATED = 4
"""The plane model ranks the grills of a coated lamp poorly, so this many times as many are traced in full."""
USUAL = Effort(samples=200, retraced=13, rays=300_000)


class Running:
    """One profile in its housing, with its lamps on. Give `housed` if it is known already."""

    def __init__(self, profile: Profile, use: Use, housed: Housed | None = None) -> None:
        self.profile, self.use, self.housed = profile, use, housed or use.housing(profile)
        self.scene = scene_of(profile, use.grate)
        self.tracing = replace(use.tracing, slope_error=max(use.tracing.slope_error, LEAST_SLOPE_ERROR))
        loads = traced_loads(profile, trace(self.scene, replace(use.tracing, rays=HEATING_RAYS, seed=0)))
        self.temperatures = HeatModel(profile, self.housed.enclosure).steady(loads).sheets

    @property
    def hottest(self) -> float:
        """The temperature of the hottest place of any sheet, °C."""
        return float(max(cells.max() for cells in self.temperatures))

    @cached_property
    def deflections(self) -> tuple[Deflection, ...]:
        """How each sheet bows beyond its even growth."""
        profile, half_span = self.profile, plate_position(self.profile)
        pairs = zip(profile.sheets, self.temperatures, strict=True)
        return tuple(
            hot_deflection(sheet, profile.metal, half_span, cells, ribs_on(profile, sheet)) for sheet, cells in pairs
        )

    @property
    def strain(self) -> list[float]:
        """Each sheet's stress, as a share of that which would bend it for good where it is hottest."""
        pairs = zip(self.deflections, self.temperatures, strict=True)
        return [bow.stress / self.profile.metal.least_strength(cells.max()) for bow, cells in pairs]

    @cached_property
    def hot(self) -> Sections:
        """The hot shape of a grill without errors, in each section."""
        profile = self.profile
        growths = [profile.metal.expansion * (cells.mean() - ROOM) for cells in self.temperatures]
        even = []
        for sheet, growth in zip(profile.sheets, growths, strict=True):
            arc = arc_lengths(sheet.points)
            even.append(SheetChange(growth * interpolate(arc[-1] * STATIONS, arc, sheet.points)))
        apart = np.outer(profile.lamp.places, (growths[0], 0))
        grown = Disturbance(lamp=apart, sheets=tuple(even))
        return tuple(grown + Disturbance(sheets=self._changes(self.deflections, place)) for place in PLACES)

    @cached_property
    def mean_hot(self) -> Disturbance:
        """The hot shape, averaged along the product."""
        middle, inner, outer = (section.sheets for section in self.hot)
        sheets = (a * 0.2 + b * 0.4 + c * 0.4 for a, b, c in zip(middle, inner, outer, strict=True))
        return replace(self.hot[0], sheets=tuple(sheets))

    def grills(self, count: int, seed: int, *, for_tailoring: bool = False) -> list[Sections]:
        """Return sampled grills in use, each with all of its errors at once.

        Tailoring can afford only few. So they come in pairs with opposite errors of making, and their products lie
        nearer to the ends of the ranges, where the poor cases are. They have no short waves, which no profile can cure.
        """
        profile, zones = self.profile, all_zones(self.use.profile_zone, self.use.lamp_zone)
        upper, signs = self.scene.mirrors[: len(profile.upper_sheets)], (1, -1) if for_tailoring else (1,)
        flaws = sample_flaws(upper, profile.lamp.count, count // len(signs), seed)
        made = [each.within(zones, sign) for each in flaws for sign in signs]
        shares = (np.outer(np.arange(len(made)), STRIDES) + np.random.default_rng(seed).random(len(STRIDES))) % 1
        if for_tailoring:
            shares[:, :3] = np.sin(np.pi / 2 * shares[:, :3]) ** 2
        else:
            waves = (sample_waves(profile, sheet, len(made), seed + n) for n, sheet in enumerate(profile.upper_sheets))
            made = [each + Disturbance(sheets=tuple(own)) for each, *own in zip(made, *waves, strict=True)]
        loaded = (each + self._product(row) for each, row in zip(made, shares, strict=True))
        return [
            tuple(
                grill + hot + Disturbance(sheets=tuple(change * strength for change in misformed))
                for hot, misformed in zip(self.hot, self._misformed, strict=True)
            )
            for grill, strength in zip(loaded, 2 * shares[:, 4] - 1, strict=True)
        ]

    def figures(self, effort: Effort, seed: int) -> Figures:
        """Return the figures that 95 % of grills in use stay within."""
        if self.profile.lamp.emitter.coat:
            effort = replace(effort, retraced=COATED * effort.retraced)
        survey = Survey(
            self.scene, len(self.profile.upper_sheets), replace(self.tracing, seed=seed), self.mean_hot, effort.rays
        )
        return survey.most_grills(self.grills(effort.samples, seed), effort)

    @cached_property
    def as_made(self) -> Study:
        """The study of the errors of making, on the hot mirror and the product as it is drawn."""
        return Study(Survey(self.scene, len(self.profile.upper_sheets), self.use.tracing, self.mean_hot, QUICK.rays))

    @cached_property
    def tolerance_cost(self) -> ToleranceCost:
        """What the design's own tolerances cost."""
        return self.as_made.cost(self.use.profile_zone, self.use.lamp_zone)

    @cached_property
    def in_use(self) -> Figures:
        """The figures of the report, on grills and rays that no tailoring has seen."""
        return self.figures(USUAL, self.use.tracing.seed)

    def _product(self, shares: Array) -> Disturbance:
        """Return one product. Each joint lies anywhere within its play, so together they scatter as Gauss's bell."""
        play = np.array(self.housed.play)
        by_joints = np.clip(ndtri(shares[3]) * np.sqrt(play @ play / 3), -play.sum(), play.sum())
        by_hand = (2 * shares[2] - 1) * self.profile.section.placement
        return Disturbance(offset=float(by_hand + by_joints), scale=self.profile.product.sized((shares[0], shares[1])))

    @cached_property
    def _misformed(self) -> list[tuple[SheetChange, ...]]:
        """In each section, how the sheets lie whose free size is at the limit of their drawing."""
        profile, half_span = self.profile, plate_position(self.profile)
        bows = [
            free_size(sheet, profile.metal, half_span, self.use.profile_zone, ribs_on(profile, sheet)).worst
            for sheet in profile.upper_sheets
        ]
        return [self._changes(bows, place) for place in PLACES]

    def _changes(self, bows: Sequence[Deflection], place: float) -> tuple[SheetChange, ...]:
        """Return the sheets' section at this place. Between ribs it is taken in one bay, so that it lies on no rib."""
        length, span = self.profile.product.length, 2 * plate_position(self.profile)
        changes = []
        for sheet, bow in zip(self.profile.sheets, bows, strict=False):
            ribs = ribs_on(self.profile, sheet)
            bay = span / (ribs + 1)
            along = (place + ribs % 2 / 2) * bay if ribs else place * length
            changes.append(SheetChange(bow.movement(STATIONS, along)))
        return tuple(changes)


@lru_cache(maxsize=8)
def running(profile: Profile, use: Use) -> Running:
    """Return the grill that the report, the drawings and the search for tolerances share."""
    return Running(profile, use)
