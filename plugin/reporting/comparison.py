"""Two designs side by side: their keys, their main figures, their parts and their light."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from cq_reflector.design.differences import KeyChange, changed_keys
from cq_reflector.geometry.release.differences import PartChanges, differences
from cq_reflector.geometry.release.equipment import Serving, equipment
from cq_reflector.geometry.release.facts import PartFacts, facts_of
from cq_reflector.geometry.tool.tool import tools_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from cq_reflector.geometry.model.part import Assembly
    from cq_reflector.reporting.data import Report


class MainFigure(NamedTuple):
    """What to call a figure, and how to print it."""

    label: str
    form: str


FIGURES = {
    "verdict.fit_to_build": MainFigure("Fit to build", "{}"),
    "in_use.spread": MainFigure("Spread in use", "{:.1%}"),
    "in_use.around": MainFigure("Uneven around, in use", "{:.1%}"),
    "in_use.mean_kw_m2": MainFigure("Mean flux in use", "{:.1f} kW/m²"),
    "irradiance.traced.around": MainFigure("Uneven around, cold and exact", "{:.1%}"),
    "irradiance.traced.mean_kw_m2": MainFigure("Mean flux, cold and exact", "{:.1f} kW/m²"),
    "power_w.product": MainFigure("On the product", "{:.0f} W"),
    "heat.mirror_max_c": MainFigure("Mirror temperature", "{:.0f} °C"),
    "cooking.time_s": MainFigure("Cooking time", "{:.0f} s"),
    "reflector.blank_width_mm": MainFigure("Mirror blank", "{:.1f} mm"),
    "size_mm.length": MainFigure("Length", "{:.1f} mm"),
    "size_mm.width": MainFigure("Width", "{:.1f} mm"),
    "size_mm.height": MainFigure("Height", "{:.1f} mm"),
    "mass_kg": MainFigure("Mass", "{:.2f} kg"),
    "cost.total": MainFigure("Cost", "{:.0f}"),
}
"""The figures that are compared, by their keys in report.json."""


@dataclass(frozen=True, eq=False)
class Comparison:
    """How a new design differs from an old one.

    `figures` holds the old and the new value of the main keys of report.json, and `requirements` the old and the new
    line of each requirement. `changes` says in words how each of `parts.changed` differs, and `quantities` holds the
    old and the new quantity where they differ. `equipment` judges each old mirror, tool and gauge.
    """

    keys: list[KeyChange]
    figures: dict[str, tuple[Any, Any]]
    requirements: dict[str, tuple[Any, Any]]
    parts: PartChanges
    changes: dict[str, str]
    quantities: dict[str, tuple[int, int]]
    equipment: list[Serving]
    _reports: tuple[Report, Report] = field(repr=False)

    @property
    def has_own_prices(self) -> bool:
        """Whether both designs state their own rates."""
        return not any(report.cost.rates.is_published for report in self._reports)

    def as_dict(self) -> dict[str, Any]:
        """Give what `cq-reflector compare --json` prints."""
        return {
            "keys": [asdict(each) for each in self.keys],
            "figures": _named(self.figures),
            "requirements": _named(self.requirements),
            "parts": asdict(self.parts) | {"changes": self.changes, "quantities": _named(self.quantities)},
            "equipment": [asdict(each) | {"reason": str(each.reason)} for each in self.equipment],
        }

    def plot(self) -> Figure:
        """Draw both profiles and both fluxes in one matplotlib figure."""
        from cq_reflector.reporting.pictures.comparison import comparison_figure

        return comparison_figure(*((each.subject.profile, each.optics.traced.top) for each in self._reports))


def compared(old: Report, new: Report) -> Comparison:
    """Compare the reports of two designs, both of which hold their assemblies."""
    contents = old.as_dict(), new.as_dict()
    before, now = old.subject.grill, new.subject.grill
    assert before and now, "Parts are compared by their assemblies"
    parts, changes = _parts(before, now)
    lines = [{line["name"]: line for line in content["verdict"].get("requirements", ())} for content in contents]
    counts = [{item.part.name: item.quantity for item in assembly.items} for assembly in (before, now)]
    return Comparison(
        changed_keys(old.subject.design, new.subject.design),
        {key: (_at(contents[0], key), _at(contents[1], key)) for key in FIGURES},
        {name: (lines[0].get(name), lines[1].get(name)) for name in lines[0] | lines[1]},
        parts,
        changes,
        {name: (counts[0][name], count) for name, count in counts[1].items() if counts[0].get(name, count) != count},
        equipment(before, now, tools_of(before, old.subject.design.forming), tools_of(now, new.subject.design.forming)),
        (old, new),
    )


def _parts(before: Assembly, now: Assembly) -> tuple[PartChanges, dict[str, str]]:
    old, new = (
        {name: facts for name, facts in facts_of(assembly).items() if isinstance(facts, PartFacts)}
        for assembly in (before, now)
    )
    parts = PartChanges.between(old, new)
    return parts, {name: " ".join(map(str, differences(old[name], new[name], {}))) for name in parts.changed}


def _at(content: dict[str, Any], key: str) -> Any:
    """Return the value of a dotted key, or None if the report has no such group for this design."""
    name, _, rest = key.partition(".")
    return _at(content.get(name) or {}, rest) if rest else content.get(name)


def _named(pairs: dict[str, tuple[Any, Any]]) -> dict[str, dict[str, Any]]:
    return {name: {"old": old, "new": new} for name, (old, new) in pairs.items()}
