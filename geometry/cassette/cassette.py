"""The cassette: the upper mirrors, their end plates, the lamp, its mounts and the screws of all these."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from cq_reflector.geometry.cassette.checks import check_assembly
from cq_reflector.geometry.cassette.emitter import emitter_mounts, lamp_and_holders
from cq_reflector.geometry.cassette.holding import Spacers, spacers
from cq_reflector.geometry.cassette.layout import CassetteLayout
from cq_reflector.geometry.cassette.main_sizes import main_dimensions
from cq_reflector.geometry.cassette.mirror import mirror_parts
from cq_reflector.geometry.cassette.plates import end_plates
from cq_reflector.geometry.model.frame import point3, vector
from cq_reflector.geometry.model.parameters import SheetMetal, Tolerances
from cq_reflector.geometry.model.part import Assembly
from cq_reflector.geometry.model.placing import Member, Placed, Unit, members
from cq_reflector.geometry.sheet_metal.fasteners import Fastener, place_fasteners
from cq_reflector.solver.profile.profile import Profile


@dataclass(frozen=True, eq=False)
class Cassette:
    """Its parts in their places. What holds mirrors below the grate takes `lower_mirrors` and the same `spacers`."""

    mirrors: list[Placed]
    plates: list[Placed]
    lamp: list[Placed]
    screws: list[Fastener]
    lower_mirrors: list[Placed]
    spacers: Spacers
    layout: CassetteLayout
    tolerances: Tolerances

    @property
    def placed(self) -> list[Placed]:
        """All its parts but the screws, in the order of the parts list."""
        return [*self.mirrors, *self.plates, *self.lamp]

    def assembly(self, instances: Sequence[Member], name: str = "cassette") -> Assembly:
        """Return the cassette as an assembly of its own, from those `instances` of a housing that belong to it."""
        own = [each for each in instances if each.unit == Unit.CASSETTE and not each.locks]
        together = vector(next(each for each in own if each.part is self.mirrors[0].part).explode)
        own = [replace(each, explode=point3(vector(each.explode) - together)) for each in own]
        profile = self.layout.profile
        return Assembly(name, profile, self.tolerances, tuple(own), main_dimensions(profile, own))


def cassette_for(
    profile: Profile, metal: SheetMetal, tolerances: Tolerances, fixings: Sequence[Fastener] = ()
) -> Cassette:
    """Return the cassette for a housing of `metal`. Its flanges get a hole for each of the `fixings` in them."""
    return make_cassette(CassetteLayout(profile, metal), tolerances, fixings)


def lamp_mounts(profile: Profile, metal: SheetMetal) -> list[Placed]:
    """Return the mounts of the lamps in their places, without building the rest."""
    return emitter_mounts(CassetteLayout(profile, metal))


def make_cassette(layout: CassetteLayout, tolerances: Tolerances, fixings: Sequence[Fastener] = ()) -> Cassette:
    """The end plates get a hole for each of the `fixings` that passes through them."""
    profile, turned_parts = layout.profile, spacers(layout)
    mirrors = list(zip(profile.sheets, mirror_parts(profile, tolerances), strict=True))
    plates, screws = end_plates(layout, tolerances, turned_parts, fixings)
    return Cassette(
        [Placed(part, Unit.CASSETTE) for sheet, part in mirrors if not sheet.below_grate],
        plates,
        [*emitter_mounts(layout), *lamp_and_holders(layout)],
        screws,
        [Placed(part, Unit.CRADLE) for sheet, part in mirrors if sheet.below_grate],
        turned_parts,
        layout,
        tolerances,
    )


def build_cassette(profile: Profile, sheet_metal: SheetMetal, tolerances: Tolerances) -> Assembly:
    """The cassette alone, checked. Raises `DesignError` for one that cannot be made."""
    cassette = make_cassette(CassetteLayout(profile, sheet_metal), tolerances)
    placed = [*cassette.placed, *place_fasteners(cassette.screws)]
    instances = members(placed, {Unit.CASSETTE: vector((0, 0, 0))})
    assembly = cassette.assembly(instances, "heater")
    check_assembly(assembly)
    return assembly
