"""What becomes of a mirror whose sheet is not as strong as its tool assumes."""

from dataclasses import replace

from cq_reflector.solver.forming.layer import middle_layer
from cq_reflector.solver.forming.springback import Stock
from cq_reflector.solver.metals import Metal
from cq_reflector.solver.profile.profile import Sheet
from cq_reflector.solver.shell.deflection import Deflection, held_deflection


def misformed_deflection(
    sheet: Sheet, metal: Metal, half_span: float, assumed: float, true: float, ribs: int = 0
) -> Deflection:
    """Return how far the sheet lies from its drawn shape in its slots, at X = ± `half_span`.

    Its tool was made for the `assumed` yield strength, and it has the `true` one, in MPa.
    """
    drawn, stock = middle_layer(sheet).curvatures, Stock(metal, sheet.thickness, assumed)
    kept = replace(stock, yield_strength=true).released(stock.overbent(drawn))
    return held_deflection(sheet, metal, half_span, kept - drawn, ribs)
