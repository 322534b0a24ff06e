"""The report's section on the cost: its keys in report.json and its summary."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from cq_reflector.geometry.export import cost
from cq_reflector.geometry.export.parameters import PUBLISHED_CURRENCY, PUBLISHED_YEAR, Cost
from cq_reflector.reporting.entries import entry, group, listing, taken_from
from cq_reflector.reporting.heat import HeatStudy
from cq_reflector.reporting.subject import Subject

UNNAMED_CURRENCY = "in your currency"


@dataclass(frozen=True, eq=False)
class CostStudy:
    """The estimate of the cost. Without the solids there are no `stocks`, and nothing can be priced."""

    rates: Cost
    stocks: tuple[cost.StockUse, ...] | None
    year: cost.YearlyUse | None

    @property
    def currency(self) -> str:
        """The name of the currency of every price."""
        return PUBLISHED_CURRENCY if self.rates.is_published else (self.rates.currency or UNNAMED_CURRENCY).strip()

    @cached_property
    def work(self) -> cost.ShopWork | None:
        """The work in all the cut parts together."""
        return None if self.stocks is None else cost.added(stock.work for stock in self.stocks)

    @cached_property
    def prices(self) -> cost.Prices | None:
        """The steps from the price of the sheet to that of the whole."""
        return cost.prices(self.work, self.rates) if self.work else None

    @property
    def per_kilogram(self) -> float | None:
        """The cost of a kilogram of cooked food."""
        if self.prices is None or self.year is None:
            return None
        return cost.cost_per_kilogram(self.prices.before_tax, self.rates.life, self.year)


def study_cost(subject: Subject, heat: HeatStudy) -> CostStudy:
    """Estimate what it costs to make the design, and to cook with it."""
    rates, batch = subject.design.cost, heat.cooking.with_mirror.batch if heat.cooking else None
    year = cost.yearly_use(rates, batch.output, heat.assessment.loads.electric) if batch else None
    return CostStudy(rates, cost.stock_uses(subject.grill) if subject.grill else None, year)


def summary_rows(report: dict[str, Any]) -> list[tuple[str, str]]:
    """Give this section's line of the printed summary. It has one only if the design states its own prices."""
    found = report["cost"]
    if found["total"] is None or found["year"]:
        return []
    money = f"{found['total']:.0f} {found['currency']}"
    work = f"{found['sheet_area_m2']:.2f} m² of sheet and {found['cut_length_m']:.1f} m of cut"
    return [("Cost", f"about {money} to make, an estimate; {work}")]


_WORK = (
    entry("sheet_area_m2", "The area of the blanks, without their holes.", lambda work: work and work.sheet_area),
    entry("rectangle_area_m2", "The area of the rectangles around them.", lambda work: work and work.rectangle_area),
    entry("cut_length_m", "The length of all the cuts.", lambda work: work and work.cut_length),
    entry("pierces", "The number of closed contours that are cut.", lambda work: work and work.pierces),
    entry("bends", "The number of bends. A rolled mirror has none.", lambda work: work and work.bends),
)

ENTRIES = (
    group(
        "cost",
        "An estimate of the cost. The areas, the counts and the prices need the solids, so they are null in `check`.",
        entry("currency", "The currency of every price.", lambda study: study.currency),
        entry(
            "year",
            "The year of the published prices. It is null if the prices are your own.",
            lambda study: PUBLISHED_YEAR if study.rates.is_published else None,
        ),
        *taken_from(lambda study: study.work, *_WORK),
        listing(
            "stocks",
            "The same five figures for each material and thickness.",
            entry("material", "The name of the material.", lambda stock: stock.material),
            entry("thickness_mm", "The thickness of the sheet.", lambda stock: stock.thickness),
            *taken_from(lambda stock: stock.work, *_WORK),
            of=lambda study: study.stocks,
        ),
        *taken_from(
            lambda study: study.prices,
            entry("sheet", "The cost of the sheet.", lambda prices: prices and prices.sheet),
            entry("material", "The cost of all materials and bought parts.", lambda prices: prices and prices.material),
            entry("work", "The cost of the work and the overheads.", lambda prices: prices and prices.work),
            entry("total", "The cost of making one grill or heater.", lambda prices: prices and prices.total),
            entry("price_before_tax", "That cost with the profit.", lambda prices: prices and prices.before_tax),
            entry("price", "The price with the value added tax.", lambda prices: prices and prices.price),
        ),
        entry(
            "per_kg",
            "The cost of a kilogram cooked, without the food. It and the next two are null without a cooking time.",
            lambda study: study.per_kilogram,
        ),
        *taken_from(
            lambda study: study.year,
            entry("yearly_output_kg", "The food that is cooked in one year.", lambda year: year and year.output),
            entry("yearly_costs", "The running costs of one year.", lambda year: year and year.running_costs),
        ),
    ),
)
"""The keys of report.json that are read from a `CostStudy`."""
