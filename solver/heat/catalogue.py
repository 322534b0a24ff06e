"""Whether a lamp can be bought from stock, or must be made to order."""

import math

from cq_reflector.solver.parameters import LAMP_MODELS, Lamp, LampModel

LIT_SPREAD, TUBE_SPREAD = 0.1, 1.0
"""Makers differ by about this share in the lit length of one type, and by so many mm in its tube."""
MAINS = (220.0, 240.0)
"""The voltages for which the types are stocked, V."""


def nearest_model(lamp: Lamp) -> LampModel:
    """Return the type whose length and lit length together are nearest, among those with the same caps."""

    def distance(model: LampModel) -> tuple[bool, float]:
        typical = LAMP_MODELS[model]
        apart = math.hypot(typical.tube_length - lamp.tube_length, typical.filament_length - lamp.filament_length)
        return typical.cap != lamp.fitted_cap, apart

    return min(LAMP_MODELS, key=distance)


def is_catalogue_type(lamp: Lamp) -> bool:
    """Tell whether the lamp has the sizes and the voltage of a type, and no more than its usual power."""
    typical = LAMP_MODELS[nearest_model(lamp)]
    return (
        abs(lamp.tube_length - typical.tube_length) <= lamp.emitter.ends.length_tolerance
        and abs(lamp.filament_length / typical.filament_length - 1) <= LIT_SPREAD
        and abs(lamp.tube_diameter - typical.tube_diameter) <= TUBE_SPREAD
        and not lamp.is_sheathed
        and MAINS[0] <= lamp.voltage <= MAINS[1]
        and round(lamp.rated_power) <= typical.power
    )
