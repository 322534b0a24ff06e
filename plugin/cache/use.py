"""How a design is made and used, as the solver needs it. Nothing here needs CadQuery."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from cq_reflector.cache.layouts import enclosure_for, play_for
from cq_reflector.design.design import Design
from cq_reflector.solver.profile.profile import Profile
from cq_reflector.solver.use.circumstances import Housed, Use

if TYPE_CHECKING:
    from cq_reflector.solver.use.running import Running

AROUND_THE_CASSETTE = ("housing", "sheet_metal", "tolerances", "grate")
"""The tables that decide the box and the play of its joints."""


@dataclass(frozen=True)
class _Housing:
    """Gives the housing of any profile. Two are equal if their tables are, so they can be a part of a cache's key."""

    tables: Design

    def __call__(self, profile: Profile) -> Housed:
        return Housed(enclosure_for(self.tables, profile), tuple((play_for(self.tables, profile) or {}).values()))


def use_of(design: Design) -> Use:
    housing = _Housing(Design.model_construct(**{name: getattr(design, name) for name in AROUND_THE_CASSETTE}))
    return Use(design.tracing, design.grate, design.tolerances.profile, design.tolerances.lamp_position, housing)


def running_for(design: Design, profile: Profile) -> "Running":
    """Return the hot grill that the report, the drawings and the search for tolerances share."""
    from cq_reflector.solver.use.running import running  # It loads the tracer, which takes a while.

    return running(profile, use_of(design))
