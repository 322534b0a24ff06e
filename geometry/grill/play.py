"""How far the grate's marks can lie from their place under the lamp. Lengths are in mm.

The cassette is set to the grate once, with a rule. So the walls, the guides and the rails are no links of the chain.
"""

from cq_reflector.geometry.grill import places, sizes
from cq_reflector.geometry.grill.layout import GrillLayout
from cq_reflector.geometry.sheet_metal.stack import HOLE_PLACE, HOLE_SIZE

SETTING_LIMIT = 0.2
"""How closely the fitter sets the cassette."""


def play_of(layout: GrillLayout) -> dict[str, float]:
    """Return each link between the grate's marks and the lamp, with the most that it can shift them sideways.

    Their sum is the worst case: every part is at its limit, and every gap is taken up the same way.
    """
    return {
        "grate on its pins": round(_pin_float(layout) + HOLE_SIZE, 6),
        "marks on the grate": layout.stacks.spread("grate.back-mark-offset") / 2,
        "cassette as it is set": SETTING_LIMIT,
        "lamp's seat in the end plate": HOLE_PLACE,
    }


def setting_distance(layout: GrillLayout) -> float:
    """Return how far the back edge of each end plate is behind the back mark, with the grate pushed to the back."""
    return layout.cassette.back - places.marks(layout)[-1] - sizes.GRATE_BAR / 2 - _pin_float(layout)


def _pin_float(layout: GrillLayout) -> float:
    return (layout.stop_slot[0] - sizes.STOP_PIN) / 2
