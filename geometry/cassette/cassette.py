"""The cassette: the upper mirrors, their end plates, the lamps, their mounts, and the screws of all these."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from cq_reflector.geometry.cassette import instructions
from cq_reflector.geometry.cassette.checks import check_assembly, lamp_warnings, limit_warnings
from cq_reflector.geometry.cassette.holding import Spacers, spacers
from cq_reflector.geometry.cassette.lamps.mount import emitter_mounts, lamps_on_mounts, mount_screws
from cq_reflector.geometry.cassette.layout import CassetteLayout
from cq_reflector.geometry.cassette.mounting import Cradle
from cq_reflector.geometry.cassette.plates.cradle import cradle
from cq_reflector.geometry.cassette.plates.end_plate import end_plates
from cq_reflector.geometry.cassette.product import product
from cq_reflector.geometry.cassette.twins import placed_mirrors
from cq_reflector.geometry.model.circuit import Circuit
from cq_reflector.geometry.model.frame import Z, point3, vector
from cq_reflector.geometry.model.parameters import SheetMetal, Tolerances
from cq_reflector.geometry.model.part import Assembly
from cq_reflector.geometry.model.placing import Member, Placed, Unit, members
from cq_reflector.geometry.sheet_metal.fasteners import Fastener, place_fasteners
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.profile.profile import Profile

PRODUCT_APART = -60 * Z
"""How far the product moves away from a heater in an exploded view, mm."""


@dataclass(frozen=True, eq=False)
class Cassette:
    """The parts of a cassette in their places.

    A housing places the `screws` together with its own. The mirrors below the grate and their ribs move as the cradle.
    """

    mirrors: list[Placed]
    plates: list[Placed]
    lamp: list[Placed]
    cradle: list[Placed]
    screws: list[Fastener]
    spacers: Spacers
    layout: CassetteLayout
    tolerances: Tolerances

    @property
    def placed(self) -> list[Placed]:
        """All its parts but the screws, in the order of the parts list."""
        return [*self.mirrors, *self.plates, *self.lamp, *self.cradle]

    def assembly(self, instances: Sequence[Member]) -> Assembly:
        """Return the cassette as an assembly of its own, made of those `instances` of its housing that belong to it."""
        own = [each for each in instances if each.unit == Unit.CASSETTE and not each.locks]
        together = vector(next(each for each in own if each.part is self.mirrors[0].part).explode)
        return self._described("cassette", [replace(it, explode=point3(vector(it.explode) - together)) for it in own])

    def alone(self) -> Assembly:
        """Return the cassette with its screws over its product, without any housing."""
        placed = [*self.placed, *place_fasteners(self.screws), Placed(product(self.layout.profile), Unit.PRODUCT)]
        return self._described("heater", members(placed, {Unit.CASSETTE: 0 * Z, Unit.PRODUCT: PRODUCT_APART}))

    def _described(self, name: str, instances: Sequence[Member]) -> Assembly:
        layout, tolerances = self.layout, self.tolerances
        doubts = dict(limit_warnings(layout, tolerances, [each.part for each in self.mirrors], self.spacers))
        return Assembly(
            name,
            layout.profile,
            tolerances,
            tuple(instances),
            instructions.cassette_dimensions(layout, instances),
            notes=instructions.cassette_notes(layout),
            warnings=(*doubts, *lamp_warnings(layout, tolerances)),
            steps=instructions.cassette_steps(layout),
            datums=(instructions.mirror_datum(layout),),
            geometric_tolerances=(instructions.lamp_tolerance(layout, tolerances),),
            is_heater=layout.heater,
            doubtful_sizes=frozenset(name for names in doubts.values() for name in names),
        )


def cassette_for(
    profile: Profile, metal: SheetMetal, tolerances: Tolerances, fixings: Sequence[Fastener], below: Cradle | None
) -> Cassette:
    """Return the cassette for a housing of `metal`. Its plates and ribs get holes for the `fixings` in them."""
    return make_cassette(CassetteLayout(profile, metal), tolerances, fixings, below)


def lamp_mounts(profile: Profile, metal: SheetMetal) -> list[Placed]:
    """Return the mounts of the lamps in their places, without building the rest."""
    return emitter_mounts(CassetteLayout(profile, metal))


def build_cassette(profile: Profile, sheet_metal: SheetMetal, tolerances: Tolerances) -> Assembly:
    """Return a heater: the cassette alone, with mounting slots. Raises `DesignError` for one that cannot be made."""
    if any(sheet.below_grate for sheet in profile.sheets):
        raise DesignError(
            "reflector.underside",
            "a heater has no grate and nothing that could hold mirrors below the product",
            'Set it to false, or set housing.kind = "grill"',
        )
    heater = make_cassette(CassetteLayout(profile, sheet_metal, heater=True), tolerances).alone()
    check_assembly(heater)
    return replace(heater, circuit=Circuit(profile.lamp))


def make_cassette(
    layout: CassetteLayout, tolerances: Tolerances, fixings: Sequence[Fastener] = (), below: Cradle | None = None
) -> Cassette:
    """Return the parts of this layout in their places."""
    turned_parts = spacers(layout)
    plates, screws = end_plates(layout, tolerances, turned_parts, fixings)
    ribs, rib_screws = cradle(layout, tolerances, turned_parts, below, fixings) if below else ([], [])
    return Cassette(
        placed_mirrors(layout.profile, tolerances),
        plates,
        lamps_on_mounts(layout),
        ribs,
        [*screws, *mount_screws(layout), *rib_screws],
        turned_parts,
        layout,
        tolerances,
    )
