"""The public functions that give a design's profile and its family. They need no CadQuery."""

from collections.abc import Sequence
from copy import deepcopy
from typing import TYPE_CHECKING

from cq_reflector.cache.profiles import Progress, shared_profile
from cq_reflector.design.design import Design, given_design
from cq_reflector.editor import keeping_libraries
from cq_reflector.solver.profile.profile import Profile
from cq_reflector.solver.sizing import solve as solver

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@keeping_libraries()
def solve(design: Design | None = None, progress: Progress = None) -> Profile:
    """Give the mirror's profile, with `beta`, `phi`, `rho`, `points`, `normals`, `flux` and its `sheets`."""
    return deepcopy(shared_profile(given_design(design), progress))


@keeping_libraries()
def family(design: Design | None = None, start_radii: Sequence[float] = ()) -> tuple[Profile, ...]:
    """Give continuous analytic profiles that all light the product alike, one for each start radius in mm.

    Without radii, they run from a small member to the one that starts on the grate.
    """
    design = given_design(design)
    return solver.family(design.product, design.lamp, design.reflector, start_radii)


@keeping_libraries()
def plot_family(design: Design | None = None, start_radii: Sequence[float] = ()) -> "Figure":
    """Draw the `family` around the lamp and the product. Call `savefig` on the matplotlib figure that this gives."""
    from cq_reflector.reporting.pictures.family import family_figure

    return family_figure(family(design, start_radii))
