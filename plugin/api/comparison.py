"""The public function that compares two designs. It builds both, so it needs CadQuery."""

import os
import warnings
from pathlib import Path

from cq_reflector.cache.assemblies import shared_assembly
from cq_reflector.cache.profiles import Progress, shared_profile, used_design
from cq_reflector.design.design import Design, given_design
from cq_reflector.editor import keeping_libraries
from cq_reflector.errors import DesignWarning, warn
from cq_reflector.output.revision import design_file, unlike_release, with_released_mirror
from cq_reflector.reporting.comparison import Comparison, compared
from cq_reflector.reporting.data import make_report
from cq_reflector.solver.errors import DesignError

GivenDesign = Design | str | os.PathLike[str]


@keeping_libraries()
def compare(old: GivenDesign, new: GivenDesign, progress: Progress = None) -> Comparison:
    """Say how two designs differ, and whether the mirrors, tools and gauges of the old one still serve.

    Each is a `Design`, a design file, or the folder that a build wrote.
    """
    designs = [_loaded(old, "old"), _loaded(new, "new")]
    reports = []
    for side, design in zip(("old", "new"), designs, strict=True):
        try:
            # What is wrong with either design is for its own report to say.
            with warnings.catch_warnings(action="ignore", category=DesignWarning):
                profile = shared_profile(design, progress)
                used = used_design(design, profile)
                if not design.tailored.sheets:
                    used, profile = with_released_mirror(used, profile, designs[0])
                reports.append(make_report(used, profile, shared_assembly(used, profile), progress))
        except DesignError as error:
            raise _of_side(side, error) from None
    if names := unlike_release(reports[0].subject.design, reports[0].subject.profile):
        warn([f"The old design no longer builds what it released ({names}). What it builds now is compared."])
    return compared(*reports)


def _loaded(given: GivenDesign, side: str) -> Design:
    try:
        return Design.load(design_file(Path(given))) if isinstance(given, str | os.PathLike) else given_design(given)
    except DesignError as error:
        raise _of_side(side, error) from None


def _of_side(side: str, error: DesignError) -> DesignError:
    return DesignError(error.key, f"in the {side} design, {error.cause}", error.remedy)
