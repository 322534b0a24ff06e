"""What a workshop quotes from, and the estimate of the cost. It needs no CadQuery.

The published method prices the sheet and derives everything else from it:

    materials = sheet · (1 + other materials)        cost = materials / the materials' share + the workshop's work
    price before tax K = cost · (1 + profit)         price = K · (1 + VAT)
    cost of a kilogram = (K + T C) / (T N)           for a life of T years, with yearly costs C and a yearly output N
"""

import math
from collections.abc import Iterable
from dataclasses import astuple, dataclass

import numpy as np

from cq_reflector.geometry.export import parameters
from cq_reflector.geometry.export.parameters import Cost
from cq_reflector.geometry.model.part import Assembly, FlatPattern
from cq_reflector.geometry.plane.contour import Circle, Ring, edges, flattened
from cq_reflector.solver.arrays import cross


@dataclass(frozen=True)
class ShopWork:
    """The work in cut parts: the area of their blanks without the holes in m², and the length of cut in m.

    Every closed contour takes one pierce, the outline too. The rectangles around the blanks include the offcuts.
    """

    sheet_area: float = 0.0
    cut_length: float = 0.0
    pierces: int = 0
    bends: int = 0
    rectangle_area: float = 0.0


@dataclass(frozen=True)
class StockUse:
    """The work in all the parts that are cut from one material of one thickness, which is in mm."""

    material: str
    thickness: float
    work: ShopWork


@dataclass(frozen=True)
class Prices:
    """The steps from the price of the sheet to that of the whole, in the currency of the rates."""

    sheet: float
    material: float
    work: float
    total: float
    before_tax: float
    price: float


@dataclass(frozen=True)
class YearlyUse:
    """The running costs of one year, and the kilograms that are cooked in it."""

    running_costs: float
    output: float


def shop_work(flat: FlatPattern) -> ShopWork:
    """Return the work in one blank."""
    rings = (flat.outline, *flat.holes)
    area = _area(flat.outline) - sum(map(_area, flat.holes))
    rectangle = float(np.ptp(flattened(flat.outline), axis=0).prod())
    return ShopWork(area * 1e-6, sum(map(_length, rings)) / 1000, len(rings), len(flat.bends), rectangle * 1e-6)


def added(works: Iterable[ShopWork]) -> ShopWork:
    """Return the work in all of these together."""
    return ShopWork(*map(sum, zip(*map(astuple, works), strict=True)))


def stock_uses(assembly: Assembly) -> tuple[StockUse, ...]:
    """Return the work in an assembly for each material and thickness, with the largest area first."""
    works: dict[tuple[str, float], list[ShopWork]] = {}
    for item in assembly.items:
        if flat := item.part.flat:
            stock = item.part.material.name if item.part.material else "", flat.thickness
            works.setdefault(stock, []).extend([shop_work(flat)] * item.quantity)
    uses = [StockUse(material, thickness, added(each)) for (material, thickness), each in works.items()]
    return tuple(sorted(uses, key=lambda use: -use.work.sheet_area))


def prices(work: ShopWork, rates: Cost) -> Prices:
    """Return the cost and the price of a grill that takes this much work."""
    area = work.rectangle_area if rates.offcuts else work.sheet_area
    sheet = area * (parameters.PUBLISHED_SHEET_PRICE if rates.sheet_price is None else rates.sheet_price)
    material = sheet * (1 + rates.other_materials)
    shop = ((rates.cut_price, work.cut_length), (rates.pierce_price, work.pierces), (rates.bend_price, work.bends))
    charged = [rate * amount for rate, amount in shop if rate is not None]
    share = rates.material_share or (1.0 if charged else parameters.PUBLISHED_MATERIAL_SHARE)
    total = material / share + sum(charged)
    before_tax = total * (1 + rates.profit)
    return Prices(sheet, material, total - material, total, before_tax, before_tax * (1 + rates.vat))


def yearly_use(rates: Cost, hourly_output: float, electric_power: float) -> YearlyUse:
    """Return a year of use for a grill that cooks `hourly_output` kg/h and draws `electric_power` W."""
    if rates.yearly_hours is None:
        output = rates.yearly_output or parameters.PUBLISHED_YEARLY_OUTPUT
    else:
        output = rates.yearly_hours * hourly_output
    running = rates.running_costs
    if running is None:
        running = parameters.PUBLISHED_RUNNING_COSTS if rates.is_published else 0.0
    energy = output / hourly_output * electric_power / 1000
    return YearlyUse(running + energy * (rates.energy_price or 0.0), output)


def cost_per_kilogram(before_tax: float, life: float, year: YearlyUse) -> float:
    """Return what a kilogram of cooked food costs over a life of that many years, without the food itself."""
    return (before_tax + life * year.running_costs) / (life * year.output)


def _area(ring: Ring) -> float:
    points = flattened(ring)
    return abs(float(cross(points, np.roll(points, -1, axis=0)).sum())) / 2


def _length(ring: Ring) -> float:
    if isinstance(ring, Circle):
        return math.pi * ring.diameter
    # An arc is longer than its chord by its half angle over the sine of that, and the half angle is 2 atan(bulge).
    return float(
        sum(math.dist(start[:2], end[:2]) / np.sinc(2 * math.atan(start.bulge) / math.pi) for start, end in edges(ring))
    )
