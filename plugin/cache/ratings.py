"""The temperatures for which a design's bought parts are ordered. The parts list and the report both read them."""

from dataclasses import replace
from functools import lru_cache

from cq_reflector.cache.layouts import enclosure_for
from cq_reflector.design.design import Design
from cq_reflector.solver.heat.enclosure import Enclosure
from cq_reflector.solver.heat.loads import traced_loads
from cq_reflector.solver.heat.parts import HeatModel
from cq_reflector.solver.heat.ratings import Ratings, choose_ratings
from cq_reflector.solver.product.grate import Grate
from cq_reflector.solver.profile.profile import Profile
from cq_reflector.solver.tracing.parameters import Tracing
from cq_reflector.solver.tracing.scene import scene_of
from cq_reflector.solver.tracing.trace import trace

RAYS = 50_000
"""So few rays give each temperature within a kelvin. Neither `tracing.rays` nor its seed changes the parts list."""


def ratings_for(design: Design, profile: Profile) -> Ratings:
    """Return the cache's own ratings, which are chosen for the traced heat in the design's real box."""
    return _chosen(profile, enclosure_for(design, profile), design.grate, replace(design.tracing, rays=RAYS, seed=0))


@lru_cache(maxsize=8)
def _chosen(profile: Profile, enclosure: Enclosure | None, grate: Grate, tracing: Tracing) -> Ratings:
    loads = traced_loads(profile, trace(scene_of(profile, grate), tracing))
    return choose_ratings(HeatModel(profile, enclosure), loads)
