"""The table `[cost]` of the design file. Its defaults are the published figures."""

from dataclasses import dataclass

from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.keys import Table, key

PUBLISHED_CURRENCY, PUBLISHED_YEAR = "UAH", 2019
PUBLISHED_SHEET_PRICE = 5200.0
PUBLISHED_MATERIAL_SHARE = 0.766
PUBLISHED_RUNNING_COSTS = 84_129.0
PUBLISHED_YEARLY_OUTPUT = 20_012.0
SHOP_RATES = ("cut_price", "pierce_price", "bend_price")
MONEY = (0, 1e12)
LONGEST_CURRENCY = 20


@dataclass(frozen=True, kw_only=True)
class Cost(Table):
    """The rates for the cost estimate. Without prices of your own, it uses the published ones, in hryvnias of 2019."""

    table = "cost"

    currency: str | None = key(None, 'The name of the currency of your prices, such as "EUR"')
    sheet_price: float | None = key(None, "The price of 1 m² of sheet metal; the published one is 5200 UAH", MONEY)
    offcuts: bool = key(False, "Pay for the whole rectangle around each blank, and not only for the blank")
    other_materials: float = key(0.5, "All other materials and bought parts, as a share of the sheet's cost", (0, 100))
    cut_price: float | None = key(None, "The workshop's price for 1 m of cut", MONEY)
    pierce_price: float | None = key(None, "The workshop's price for one pierce", MONEY)
    bend_price: float | None = key(None, "The workshop's price for one bend", MONEY)
    material_share: float | None = key(
        None,
        "The materials' share of the cost; 0.766, or 1 if you give a workshop's prices, which are added",
        (0.01, 1),
    )
    profit: float = key(0.06, "The profit, as a share of the cost", (0, 10))
    vat: float = key(0.2, "The value added tax, as a share of the price before tax", (0, 1))
    life: float = key(5.0, "The time for which the grill is used", (0.1, 100), "years")
    running_costs: float | None = key(None, "The running costs of one year; the published ones are 84 129 UAH", MONEY)
    yearly_output: float | None = key(
        None, "The food cooked in one year; the published figure is 20 012", (1, 1e9), "kg"
    )
    yearly_hours: float | None = key(
        None, "The hours of use in one year; the yearly output then follows from the cooking estimate", (1, 8784)
    )
    energy_price: float | None = key(None, "The price of 1 kWh; the lamps' energy is added to the running costs", MONEY)

    @property
    def is_published(self) -> bool:
        """Whether the prices are the published ones, because the designer gave none."""
        return self.sheet_price is None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.currency is not None and not 0 < len(self.currency.strip()) <= LONGEST_CURRENCY:
            raise DesignError(
                "cost.currency", f"a currency has a name of 1 to {LONGEST_CURRENCY} letters", 'Give one such as "EUR"'
            )
        own = [name for name in (*SHOP_RATES, "running_costs", "energy_price") if getattr(self, name) is not None]
        if self.currency is not None:
            own = [] if self.currency.strip().upper() == PUBLISHED_CURRENCY else ["currency"]
        if own and self.is_published:
            raise DesignError(
                "cost.sheet_price",
                f"cost.{own[0]} is your own, and it cannot be mixed with the published price in hryvnias of 2019",
                f"Add your own price for 1 m² of sheet, or sheet_price = {PUBLISHED_SHEET_PRICE:g} for hryvnias",
            )
        if self.yearly_output is not None and self.yearly_hours is not None:
            raise DesignError(
                "cost.yearly_hours", "cost.yearly_output already gives the yearly output", "Keep one of the two"
            )
